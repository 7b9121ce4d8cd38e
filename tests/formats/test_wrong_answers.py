"""Files that a careless reader turns into a plausible, wrong instance.

Each must be read rightly, get a note on what was assumed, or be refused for its true cause.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pfsp_cli import InputError, read


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"A":[3,2],"B":[1,4],"A":[5,1]}', "the key 'A' stands twice"),
        ('[{"id":"A","Cut":3,"Cut":2},{"id":"B","Cut":1}]', "the key 'Cut' stands twice"),
        ('[{"id":"A","Cut":3,"times":{"Cut":2,"Sew":1}}]', "the key 'Cut' stands twice"),
        ("[[3,2,NaN],[1,4,NaN],[5,1,NaN],[2,2,NaN]]", "column 3 has no value"),
        ("[[null,3,2],[null,1,4],[null,5,1]]", "column 1 has no value"),
        ('{"A":[3,2,null],"B":[1,4,null]}', "column 3 has no value"),
    ],
)
def test_json_loses_no_key_and_no_column(sheet, text, cause):
    with pytest.raises(InputError, match=cause):
        sheet(text)


def test_what_is_empty_is_named(sheet):
    assert "left out 'C'" in sheet('{"A":[3,2],"B":[1,4],"C":[]}')[1]
    assert "left out column 2: it is empty" in sheet("3,,2 / 1,,4 / 5,,1")[1]
    with pytest.warns(UserWarning, match="empty row 2"):
        read(pd.DataFrame([[3, 2], [np.nan, np.nan], [5, 1]]))


def test_a_config_and_its_table_of_best_values_give_each_key_once(pfsp):
    config = "instances: ta001\nheuristics: CDS\nbest_known: best.csv\n"
    Path("best.csv").write_text("ta001,1278\nTA001,1300\n")
    Path("e.yaml").write_text(config)
    assert "line 1 has another value" in pfsp("run e.yaml").error
    Path("e.yaml").write_text(config + "best-known: found\n")
    assert "is repeated" in pfsp("run e.yaml").error
