import platform
import re

import numpy as np
import pytest

numba = pytest.importorskip("numba")

from pfsp_cli.kernels.compiled import simd  # noqa: E402


@numba.njit
def scans(values, out):
    vector = simd.load(values, 0)
    simd.store(out, (0, 0), simd.running_max(vector))
    simd.store(out, (1, 0), simd.running_max_backward(vector))
    simd.store(out, (2, 0), simd.flipped(vector))
    return simd.total(vector), simd.least(vector), simd.bits(vector > 0)


@pytest.mark.parametrize("dtype", [np.int16, np.int32, np.int64])
def test_vector_operations_equal_numpys(dtype):
    values = np.random.default_rng(0).integers(-999, 999, simd.BYTES // dtype().itemsize, dtype)
    out = np.zeros((3, len(values)), dtype)
    mask = sum(1 << lane for lane, value in enumerate(values) if value > 0)
    assert scans(values, out) == (values.sum(), values.min(), mask)
    assert (out[0] == np.maximum.accumulate(values)).all()
    assert (out[1] == np.maximum.accumulate(values[::-1])[::-1]).all()
    assert (out[2] == values[::-1]).all()


def test_trailing_zeros_finds_the_lowest_set_bit():
    lowest = numba.njit(lambda bits: simd.trailing_zeros(bits))
    assert [lowest(bits) for bits in (1, 0b101000, -(2**63), 0)] == [0, 3, 63, 64]


def test_a_vector_is_loaded_from_a_whole_array_and_from_a_view_with_gaps():
    total_at = numba.njit(lambda array, index: simd.total(simd.load(array, index)))
    whole = np.arange(3 * 5 * 20).reshape(3, 5, 20)
    lanes = simd.BYTES // whole.itemsize
    for array in whole, whole[:, ::2, 3:]:
        assert total_at(array, (2, 1, 4)) == array[2, 1, 4 : 4 + lanes].sum()


def test_vectors_become_simd_instructions():
    scans(np.zeros(16, np.int32), np.zeros((3, 16), np.int32))
    if platform.machine().lower() not in ("x86_64", "amd64", "arm64", "aarch64"):
        pytest.skip("the instruction's name on this processor is not known")
    assert re.search(r"pmaxsd|smax", "".join(scans.inspect_asm().values()))
