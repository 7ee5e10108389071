import numpy as np

from tests.disturbed.last_places import disturb, disturbed


def test_floats_move_by_a_few_units_and_keep_what_every_processor_keeps():
    data = np.sqrt(np.arange(2, 200)) / 7
    moved = disturbed(data, 1)
    assert set((moved - data) / np.spacing(data)) == {-2, -1, 0, 1, 2}
    assert (disturbed(-data[::-1], 1) == -moved[::-1]).all()
    assert (disturbed(data, 2) != moved).any()
    assert list(disturbed(np.array([0, 0.75, -3, np.inf]), 1)) == [0, 0.75, -3, np.inf]


def test_random_data_and_kernels_are_disturbed(monkeypatch):
    def results():
        return np.random.default_rng(0).normal(size=50), np.linalg.inv(np.vander([1.1, 2.3, 3.7]))

    before = results()
    disturb(12345, monkeypatch.setattr)
    for old, new in zip(before, results(), strict=True):
        assert 0 < np.abs(new / old - 1).max() < 1e-15
