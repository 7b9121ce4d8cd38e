"""The kernels that take the shop and the objective as parameters, with releases and setups."""
