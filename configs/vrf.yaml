# Put the 480 files of Vallada, Ruiz and Framinan (2015) in configs/vrf/, in any subfolders.
# They are recognised by content, which brings their best-known values.
title: The VRF benchmark
instances: [vrf/]
heuristics: [NEHR2, NMR2, NEHFF]
best_known: latest
