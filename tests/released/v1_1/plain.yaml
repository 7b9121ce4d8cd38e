title: Every method of 1.1
instances: [ta002]
heuristics:
  - {method: [NEH0, NEH1, NEHKK1, NEHD, NEHR, NMR, MMR, PFR, TRR, NEHKK2, NEHFF, NEHLJP1]}
  - {method: [WINDOW, PFNEH, LR, PALMER, CDS, RA, FRB5, EXACT]}
  - {order: [kk1, spt], tie: last}
  - {method: IG, iterations: 3, removed: 4, temperature: 0.4, partial: false}
  - {method: BEAM, width: 2, guide: slack}
  - {method: BEST, iterations: 3, width: 2}
directions: [both]
