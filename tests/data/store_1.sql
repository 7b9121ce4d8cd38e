-- A store of format 1, as released. Every later version must open it.
BEGIN TRANSACTION;
CREATE TABLE experiment (id INTEGER PRIMARY KEY CHECK (id = 1), layout TEXT NOT NULL);
INSERT INTO "experiment" VALUES(1,'{"title": "e", "subjects": [{"name": "ta001", "digest": "d639544f5da96c763b1cba09", "jobs": 20, "machines": 5, "decimals": 0, "best_known": 1278}], "columns": [{"label": "TRR", "heuristic": "TRR", "method": "7baba0a7d0447bcf6422f4c3", "direction": "direct", "stochastic": false}, {"label": "TRR2", "heuristic": "TRR", "method": "7baba0a7d0447bcf6422f4c3", "direction": "both", "stochastic": false}], "seeds": [], "best_known": "latest", "compare": null, "files": {"e.yaml": "138677c2d6e54b5d395ebfcd"}}');
CREATE TABLE runs (
        instance TEXT, method TEXT, direction TEXT, seed INTEGER,
        makespan INTEGER NOT NULL, seconds REAL NOT NULL, sequence TEXT NOT NULL,
        proven INTEGER NOT NULL, engine TEXT NOT NULL,
        PRIMARY KEY (instance, method, direction, seed)
    );
INSERT INTO "runs" VALUES('d639544f5da96c763b1cba09','7baba0a7d0447bcf6422f4c3','direct',0,1335,2.46344650031460332684e-03,'17 9 1 16 11 15 8 2 3 14 5 19 13 4 6 10 12 18 7 20',0,'numpy');
INSERT INTO "runs" VALUES('d639544f5da96c763b1cba09','7baba0a7d0447bcf6422f4c3','inverse',0,1286,2.14864649979062960483e-03,'11 3 9 17 15 8 16 13 1 19 6 18 5 14 4 2 10 7 20 12',0,'numpy');
COMMIT;
PRAGMA application_id = 1885762416;
PRAGMA user_version = 1;
