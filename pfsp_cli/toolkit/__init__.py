"""What methods are built from: their kinds, parameters and needs, the engines and the moves."""
