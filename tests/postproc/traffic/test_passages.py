import numpy as np
import pytest
from grids import grid_mesh

from boxgirder.geometry.roadway import Roadway
from boxgirder.postproc.traffic.library import built_in
from boxgirder.postproc.traffic.passages import Route, passages
from boxgirder.postproc.traffic.surfaces import Surfaces

VEHICLES = {vehicle.name: vehicle for name in ("FLM2", "FLM3") for vehicle in built_in().road_model(name).vehicles}


def surfaces_of(function, nu, nv, step=10.0, **options):
    mesh, _, _ = grid_mesh(lambda u, v: (30000 * u, 4000 * v - 2000, 80 * v), nu, nv, 10.0, **options)
    roadway = Roadway.of(mesh, [0])
    return Surfaces(roadway, function(*roadway.points.T)[None], step)


def test_lorries_weigh_what_the_standard_says():
    weights = {name: sum(axle.load for axle in vehicle.axles) / 1000 for name, vehicle in VEHICLES.items()}
    assert weights == {"FLM2-1": 280, "FLM2-2": 360, "FLM2-3": 630, "FLM2-4": 560, "FLM2-5": 610, "FLM3": 480}
    assert [axle.behind for axle in VEHICLES["FLM2-3"].axles] == [0, 3200, 8400, 9700, 11000]


@pytest.mark.parametrize("name", VEHICLES)
@pytest.mark.parametrize(("both_sides", "heading"), [(True, 1), (False, -1)])
def test_a_plane_surface_is_integrated_exactly_on_a_coarse_distorted_mesh(name, both_sides, heading):
    def plane(x, y):
        return 2 + x / 1e4 - y / 900

    route = Route(VEHICLES[name], 130.0, both_sides, heading, 12.0)
    (passage,) = passages(surfaces_of(plane, 9, 3, triangles=0.3, jitter=0.3), [route])
    at = np.flatnonzero(passage.positions == 15000)[0]
    axles = route.vehicle.axles
    expected = sum(axle.load * plane(15000 - heading * axle.behind, 130) for axle in axles) / (1 if both_sides else 2)
    assert passage.effects[0, at] == pytest.approx(expected, rel=1e-6)
    assert passage.effects[0, 0] == passage.effects[0, -1] == 0


def test_patches_of_every_wheel_type_against_a_closed_form():
    """The mean of cos(k x) over a length a is cos(k x) sinc(k a / 2)."""
    kx, ky = 1 / 300, 1 / 150
    surfaces = surfaces_of(lambda x, y: np.cos(kx * x) * np.cos(ky * y), 1500, 400)
    (passage,) = passages(surfaces, [Route(VEHICLES["FLM2-3"], 70.0, False, 1, 12.0)])

    def mean(k, centre, width):
        return np.cos(k * centre) * np.sinc(k * width / 2 / np.pi)

    single, twin, wide = mean(ky, 70, 244), (mean(ky, -90, 244) + mean(ky, 230, 244)) / 2, mean(ky, 70, 294)
    axles = [(0, 45e3, single), (3200, 90e3, twin), (8400, 60e3, wide), (9700, 60e3, wide), (11000, 60e3, wide)]
    on_deck = (passage.positions > 11500) & (passage.positions < 29500)
    expected = sum(load * across * mean(kx, passage.positions[on_deck] - behind, 344) for behind, load, across in axles)
    np.testing.assert_allclose(passage.effects[0, on_deck], expected, atol=2e-3 * abs(expected).max())


def test_the_default_step_catches_the_peak_of_a_short_line():
    def spike(x, y):
        return np.maximum(1 - abs(x - 15020) / 200, 0)

    route = Route(VEHICLES["FLM3"], 0.0, False, 1, 3.0)
    (passage,) = passages(surfaces_of(spike, 1500, 2), [route])
    assert passage.effects.max() == pytest.approx(60e3 * 200 / 406, rel=1e-3)
