"""The line presets in NumPy. Each takes the nodes, and the preset's parameters and tables by name."""

import math
from bisect import bisect_right

import numpy as np
from lsoda_line import Array, End, System, Transport, held, middles, system, to_nodes
from numpy import pi

INSULATED = (End(), End())


def moving_source(x: Array, omega: float, beta: float) -> System:
    inner = x[1:-1]

    def add(out, u, t):
        offset = inner - math.sin(omega * t)
        out += 3 * np.exp(-beta * offset * offset)

    return system([Transport(x, 0, 0.1, decay=1)], add)


def paper_a(x: Array) -> System:
    return system([Transport(x, x < 0.5)])


def paper_b(x: Array) -> System:
    shape = np.sin(pi * x[1:-1])

    def add(out, u, t):
        out += (pi**2 * (math.cos(t) + math.cos(4 * t)) - math.sin(t) - 4 * math.sin(4 * t)) * shape

    return system([Transport(x, 2 * np.sin(pi * x))], add)


def fisher(x: Array, c: float) -> System:
    shape = np.cos(pi * x[1:-1] / 2)

    def add(out, u, t):
        cosine = math.cos(t)
        out += shape * ((pi**2 / 4 - c) * cosine - math.sin(t) + c * cosine * cosine * shape) - c * u * u

    def add_slopes(bands, u):
        bands[1] -= 2 * c * u

    return system([Transport(x, np.cos(pi * x / 2), decay=-c)], add, add_slopes)


def fisher_front(x: Array, r: float) -> System:
    def front_at(place: float):
        return lambda t: (1 + math.exp(math.sqrt(r / 6) * place - 5 * r * t / 6)) ** -2

    def add(out, u, t):
        out -= r * u * u

    def add_slopes(bands, u):
        bands[1] -= 2 * r * u

    ends = held(front_at(float(x[0]))), held(front_at(float(x[-1])))
    return system([Transport(x, (1 + np.exp(math.sqrt(r / 6) * x)) ** -2, decay=-r, ends=ends)], add, add_slopes)


def allen_cahn(x: Array, epsilon: float) -> System:
    def add(out, u, t):
        out -= u * u * u

    def add_slopes(bands, u):
        bands[1] -= 3 * u * u

    initial = 0.2 * np.cos(5 * pi * x) + 0.15 * np.cos(2 * pi * x) + 0.1 * np.cos(9 * pi * x)
    return system([Transport(x, initial, epsilon**2, decay=-1, ends=INSULATED)], add, add_slopes)


def two_layer_wall(x: Array, swing: float) -> System:
    ends = held(lambda t: 288 + swing * math.sin(2 * pi * t / 86400)), End(5e-6 * 293, 5e-6)
    return system([Transport(x, 288, np.where(middles(x) < 0.2, 5e-7, 1.2e-7), ends=ends)])


def advection(x: Array, speed: float) -> System:
    return system([Transport(x, np.exp(-(((x - 0.1) / 0.025) ** 2)), 0.001, advection=speed, ends=(held(), End()))])


def three_layers(x: Array, initial, wool: float, outdoor, room: float) -> Transport:
    layer = np.searchsorted([0.2, 0.3], middles(x))
    ends = End(lambda t: 25 * outdoor(t), 25), End(8 * room, 8)
    return Transport(x, initial, np.array([0.8, wool, 0.25])[layer], np.array([1.5e6, 4e4, 9e5])[layer], ends=ends)


def insulated_wall(x: Array, swing: float, wool: float) -> System:
    return system([three_layers(x, 288, wool, lambda t: 278 + swing * math.sin(2 * pi * t / 86400), 293)])


def weather_wall(x: Array, wool: float, room: float, outdoor: dict) -> System:
    times, values = map(list, zip(*outdoor["points"]))
    slopes = [*(np.diff(values) / np.diff(times)).tolist(), 0]

    def temperature(t: float) -> float:
        row = bisect_right(times, t) - 1
        return values[row] + slopes[row] * (t - times[row])

    return system([three_layers(x, np.interp(x, [0.2, 0.3], [2, 19]), wool, temperature, room)], corners=times)


def radiating_ball(x: Array, emissivity: float) -> System:
    middle = middles(x)
    conductance, radiance = middle**2 / np.diff(x), float(x[-1] ** 2 * emissivity * 5.67e-8)
    before, after = (middle**3 - x[:-1] ** 3) / 3, (x[1:] ** 3 - middle**3) / 3
    cold_mass, flow = 3.6e6 * to_nodes(before, after), np.zeros(len(x) + 1)
    cold, softening, before, after = 54 * conductance, 0.01 * conductance, 450 * before, 450 * after

    def rates(u, t):
        a, b, mass = u[:-1], u[1:], cold_mass.copy()
        both = a + b
        mass[:-1] += before * both
        mass[1:] += after * both
        flow[1:-1] = (cold - softening * both) * (b - a)
        flow[-1] = radiance * (300**4 - u[-1] ** 4)
        return (flow[1:] - flow[:-1]) / mass

    return System(rates, np.full(len(x), 1200.0))


def burgers_ring(x: Array, nu: float) -> System:
    """The ring is folded flat (first node, last, second...), so that neighbours are at most two apart."""
    count, spacing = len(x) - 1, float(x[1] - x[0])
    nodes = np.c_[np.arange(count), np.arange(count)[::-1]].ravel()[:count]
    places = np.argsort(nodes)
    following, preceding = places[(nodes + 1) % count], places[nodes - 1]
    viscous, carried = nu / spacing**2, 1 / (8 * spacing)

    def rates(u, t):
        after = u[following]
        both = after + u
        flow = viscous * (after - u) - carried * both * both
        return flow - flow[preceding]

    return System(rates, 0.5 + np.sin(x[nodes]), lambda u, t: [u[np.r_[places, 0]]], width=2)


def porous_medium(x: Array) -> System:
    spacing, flow = x[1] - x[0], np.zeros(len(x) + 1)
    weights = 1 / (spacing * to_nodes(np.diff(x) / 2, np.diff(x) / 2))

    def rates(u, t):
        a, b = u[:-1], u[1:]
        flow[1:-1] = np.maximum(a + b, 0) * (b - a)
        return weights * (flow[1:] - flow[:-1])

    return System(rates, np.maximum(1 - x * x, 0))


def brusselator(x: Array, A: float, B: float) -> System:
    def add(out, y, t):
        u = y[::2]
        converted = u * u * y[1::2]
        out[::2] += converted + A
        out[1::2] -= converted

    def add_slopes(bands, y):
        u = y[::2]
        by_u, by_v = 2 * u * y[1::2], u * u
        bands[2, ::2] += by_u
        bands[3, ::2] -= by_u
        bands[1, 1::2] += by_v
        bands[2, 1::2] -= by_v

    species = [Transport(x, 1 + np.sin(2 * pi * x), 0.02, ends=[held(A)] * 2), Transport(x, 3, 0.02, ends=[held(B / A)] * 2)]
    return system(species, add, add_slopes, [[-B - 1, 0], [B, 0]])


def nerve_pulse(x: Array, threshold: float, epsilon: float) -> System:
    def add(out, y, t):
        v = y[::2]
        out[::2] += v * v * (1 + threshold - v)

    def add_slopes(bands, y):
        v = y[::2]
        bands[2, ::2] += v * (2 + 2 * threshold - 3 * v)

    species = [Transport(x, np.exp(-x * x / 25), ends=INSULATED), Transport(x, 0, 0, ends=INSULATED)]
    return system(species, add, add_slopes, [[-threshold, -1], [epsilon, -2 * epsilon]])


def chemotaxis(x: Array, chi: float) -> System:
    spacing, flow = x[1] - x[0], np.zeros(len(x) + 1)
    weights = chi / (2 * spacing * to_nodes(np.diff(x) / 2, np.diff(x) / 2))
    of_before, of_after = -weights[:-1], weights[1:]

    def add(out, y, t):
        flow[1:-1] = (y[:-2:2] + y[2::2]) * (y[3::2] - y[1:-2:2])
        out[::2] += weights * (flow[:-1] - flow[1:])

    def add_slopes(bands, y):
        by_cells, by_signal = y[3::2] - y[1:-2:2], y[:-2:2] + y[2::2]
        # An element's flow enters the rows of its two nodes, and depends on four unknowns in a row.
        for row, weight in (0, of_before), (2, of_after):
            for column, slope in enumerate([by_cells, -by_signal, by_cells, by_signal]):
                bands[3 + row - column, column : len(y) - 3 + column : 2] += weight * slope

    cells = 1 + 0.1 * np.cos(pi * x) + 0.05 * np.cos(3 * pi * x / 4)
    species = [Transport(x, initial, 0.1, ends=INSULATED) for initial in (cells, 1)]
    return system(species, add, add_slopes, [[0, 0], [1, -1]], width=3)


def rod(x: Array) -> Transport:
    drive = End(lambda t: math.sin(24000 * t + 3200 * t * t) + math.sin(14216 * t))
    return Transport(x, 0, 0.01, ends=(drive, End()))


def radiating_rod(x: Array, r: float) -> System:
    def add(out, u, t):
        square = u * u
        out += r - r * square * square

    def add_slopes(bands, u):
        bands[1] -= 4 * r * u * u * u

    return system([rod(x)], add, add_slopes)


PRESETS = {
    "moving-source": moving_source,
    "paper-a": paper_a,
    "paper-b": paper_b,
    "fisher-1": fisher,
    "fisher-4": fisher,
    "fisher-front": fisher_front,
    "allen-cahn": allen_cahn,
    "two-layer-wall": two_layer_wall,
    "advection": advection,
    "insulated-wall": insulated_wall,
    "radiating-ball": radiating_ball,
    "burgers-ring": burgers_ring,
    "porous-medium": porous_medium,
    "brusselator": brusselator,
    "nerve-pulse": nerve_pulse,
    "chemotaxis": chemotaxis,
    "weather-wall": weather_wall,
    "long-run": paper_b,
    "driven-rod": lambda x: system([rod(x)]),
    "radiating-rod": radiating_rod,
}
