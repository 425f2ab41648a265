"""The hot loops: a particle filter, and an extended Kalman filter on the log scale.

They stand in one file because Numba's cache does not notice a change in another.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from epifit.arrays import Array
from epifit.chance.plan import Draw, Filtered, Plan, Work

Random = np.random.Generator
F = TypeVar("F", bound=Callable[..., Any])

_INVERTED = 40.0  # mean of a binomial, below which that is quicker; rejection needs 10
_LARGEST = 1e15  # people; whole numbers stay exact below it
_CAUTION = 1.15  # widens a guided move, so that no weight can be very large
_NUDGE = 1e-6  # of a standard deviation, by which the Kalman filter differentiates
_HALF_LOG_TWO_PI = 0.5 * math.log(2 * math.pi)


def _compiled(function: F) -> F:
    try:
        found: F = numba.njit(cache=True, error_model="numpy", _nrt=True)(function)
    except RuntimeError:  # there is nowhere to keep it
        found = numba.njit(error_model="numpy", _nrt=True)(function)
    return found


def _inner(function: F) -> F:
    """It may allocate nothing. Counting references to arrays would cost five times all the rest."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    found: F = numba.njit(error_model="numpy", **options)(function)
    return found


@intrinsic  # type: ignore[untyped-decorator]
def _call(typing: Any, address: Any, t: Any, inputs: Any, state: Any, out: Any, n: Any) -> Any:
    """Through a bare address, which lets one cached filter serve every model."""
    signature = numba.void(numba.int64, numba.float64, inputs, state, out, numba.int64)

    def generate(context: Any, builder: Any, _: Any, args: Any) -> None:
        arrays = zip(signature.args[2:5], args[2:5], strict=True)
        data = [context.make_array(kind)(context, builder, value).data for kind, value in arrays]
        values = [args[1], *data, args[5]]
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in values])
        builder.call(builder.inttoptr(args[0], kind.as_pointer()), values)

    return signature, generate


@_compiled
def _room(plan: Plan, draw: Draw, x: Array) -> Work:
    flows, size = len(plan.source), x.size
    rates, moved = np.empty((flows + plan.counts, x.shape[1])), np.empty(flows)
    stages = np.empty(size), np.empty(size), np.empty(size)
    return Work(rates, moved, np.empty(len(draw.sigma)), x.reshape(size), *stages)


@_compiled
def _poisson(random: Random, mean: float) -> float:
    return float(random.poisson(mean))


@_inner
def _binomial(random: Random, n: float, p: float) -> float:
    """Some four times as quick as NumPy's, which sets up for many draws of one distribution."""
    if not (n > 0 and 0 < p < 1):
        return n if n > 0 and p >= 1 else 0.0
    rare = min(p, 1 - p)
    if n * rare < _INVERTED:
        k = _inverted(random, n, -math.log1p(-rare))
    else:
        k = _rejected(random, n, rare)
    return k if p <= 0.5 else n - k


@_inner
def _leaving(random: Random, n: float, hazard: float) -> float:
    """Of n people, each with this hazard over the step."""
    if 0 < n * hazard < _INVERTED and hazard < 1:
        return _inverted(random, n, hazard)
    return _binomial(random, n, -math.expm1(-hazard))


@_inner
def _inverted(random: Random, n: float, hazard: float) -> float:
    left = random.random()
    if left < 1 - n * hazard:  # a bound on the chance of none, which spares the exponential
        return 0.0
    k, term = 0.0, math.exp(-n * hazard)
    # The subtraction loses few digits above this size, and the series none below it.
    odds = math.exp(hazard) - 1 if hazard > 1e-4 else hazard * (1 + hazard * (0.5 + hazard / 6))
    while left > term > 0:
        left -= term
        k += 1
        term *= odds * (n - k + 1) / k
    return min(k, n)


@_inner
def _rejected(random: Random, n: float, p: float) -> float:
    """Transformed rejection with a squeeze: BTRS, with the constants of Hörmann (1993)."""
    spread = math.sqrt(n * p * (1 - p))
    b = 1.15 + 2.53 * spread
    a = -0.0873 + 0.0248 * b + 0.01 * p
    while True:
        u, v = random.random() - 0.5, random.random()
        inner = 0.5 - abs(u)
        k = np.floor((2 * a / inner + b) * u + n * p + 0.5)
        if not 0 <= k <= n:
            continue
        if inner >= 0.07 and v <= 0.92 - 4.2 / b:
            return float(k)
        mode = np.floor((n + 1) * p)
        ratio = _log_falling(mode, k) + _log_falling(n - mode, n - k)
        height = math.log(v * (2.83 + 5.1 / b) * spread / (a / inner**2 + b))
        if not height > ratio + (k - mode) * math.log(p / (1 - p)):
            return float(k)


@_inner
def _log_falling(a: float, b: float) -> float:
    """log(a! / b!), by Stirling's series where it is exact enough, without losing digits."""
    if min(a, b) < 8:
        return math.lgamma(a + 1) - math.lgamma(b + 1)
    a, b = a + 1, b + 1
    rest = (1 / a - 1 / b) / 12 - (1 / a**3 - 1 / b**3) / 360
    return (a - 0.5) * math.log1p((a - b) / b) + (a - b) * (math.log(b) - 1) + rest


@_inner
def _chance_step(plan: Plan, draw: Draw, x: Array, work: Work, h: float, random: Random) -> None:
    """Euler-multinomial (Bretó et al. 2009). All flows use the state at the start of the step."""
    flows, source, target, noise = len(plan.source), plan.source, plan.target, plan.noise
    rates, moved, shake = work.rates, work.moved, work.shake
    for i in range(x.shape[1]):
        for j in range(len(shake)):
            shake[j] = -1
        for f in range(flows):
            moved[f] = rates[f, i] * h if rates[f, i] > 0 else 0.0
            if noise[f] >= 0 and moved[f] > 0 and draw.sigma[noise[f]] > 1e-9:
                if shake[noise[f]] < 0:
                    shape = h / draw.sigma[noise[f]] ** 2
                    shake[noise[f]] = random.standard_gamma(shape) / shape
                moved[f] *= shake[noise[f]]
        first = 0
        while first < flows:
            last, total = first + 1, moved[first]
            while last < flows and source[last] == source[first] >= 0:
                total += moved[last]
                last += 1
            if source[first] < 0:
                moved[first] = _poisson(random, min(total, _LARGEST)) if total > 0 else 0
            else:
                n = x[source[first], i]
                leaving = _leaving(random, min(n, _LARGEST), total / n) if total else 0.0
                for f in range(first, last - 1):
                    share, total = moved[f] / total, total - moved[f]
                    moved[f] = _binomial(random, leaving, share)
                    leaving -= moved[f]
                moved[last - 1] = leaving
            first = last
        for f in range(flows):
            if source[f] >= 0:
                x[source[f], i] -= moved[f]
            if target[f] >= 0:
                x[target[f], i] += moved[f]
        for c in range(plan.counts):
            gain = rates[flows + c, i] * h
            for f in range(flows):
                gain += plan.counted[c, f] * moved[f]
            x[plan.compartments + c, i] += gain


@_inner
def _smooth_step(plan: Plan, inputs: Array, x: Array, t: float, h: float, work: Work) -> None:
    """The classical Runge-Kutta step."""
    n = x.shape[1]
    size = (plan.compartments + plan.counts) * n
    now, trial, slope, total = work.flat, work.trial, work.slope, work.total
    for j in range(len(now)):
        trial[j] = total[j] = now[j]
    for stage in range(4):
        _call(plan.rates, t + h * ((stage + 1) // 2) / 2, inputs, trial, slope, n)
        weight, reach = h / (3 if 0 < stage < 3 else 6), h / (2 if stage < 2 else 1)
        for j in range(size):
            total[j] += weight * slope[j]
            trial[j] = now[j] + reach * slope[j]
    for j in range(size):
        now[j] = 0.0 if total[j] < 0 else total[j]


@_inner
def _begin(plan: Plan, draw: Draw, k: int, x: Array, read: Array) -> bool:
    """Restart the counts, and read the shares of the pulses. Whether there are any."""
    logs, n = plan.compartments + plan.counts, x.shape[1]
    for d in range(plan.drifts):
        for i in range(n):
            x[logs + plan.drifts + d, i] = math.exp(x[logs + d, i])
    for c in range(plan.counts):
        if plan.restart[k, c]:
            for i in range(n):
                x[plan.compartments + c, i] = 0
    pulsed = False
    for j in range(len(plan.pulses)):
        pulsed |= plan.pulsed[k, j]
    if not pulsed:
        return False
    _call(plan.readings, plan.edges[k], draw.inputs[plan.segment[k]], x, read, n)
    return True


@_inner
def _pulse(plan: Plan, j: int, x: Array, i: int, moved: float) -> None:
    x[plan.pulses[j, 0], i] -= moved
    if plan.pulses[j, 1] >= 0:
        x[plan.pulses[j, 1], i] += moved


@_inner
def _flow(plan: Plan, draw: Draw, k: int, x: Array, read: Array, work: Work) -> None:
    """Through one interval without chance. The last step is short, so that all stays continuous."""
    if _begin(plan, draw, k, x, read):
        for j in range(len(plan.pulses)):
            for i in range(x.shape[1] * plan.pulsed[k, j]):
                share = min(max(read[2 * len(plan.noises) + j, i], 0.0), 1.0)
                _pulse(plan, j, x, i, share * x[plan.pulses[j, 0], i])
    t, end = plan.edges[k], plan.edges[k + 1]
    while end - t > 1e-9 * draw.step:
        _smooth_step(plan, draw.inputs[plan.segment[k]], x, t, min(draw.step, end - t), work)
        t += draw.step


@_inner
def _jump(
    plan: Plan, draw: Draw, k: int, x: Array, read: Array, work: Work, random: Random
) -> None:
    """Through one interval with whole people, in equal steps no longer than the stated one."""
    n = x.shape[1]
    if _begin(plan, draw, k, x, read):
        for j in range(len(plan.pulses)):
            for i in range(n * plan.pulsed[k, j]):
                share = read[2 * len(plan.noises) + j, i]
                _pulse(plan, j, x, i, _binomial(random, x[plan.pulses[j, 0], i], share))
    length = plan.edges[k + 1] - plan.edges[k]
    steps = max(math.ceil(length / draw.step - 1e-6), 1)
    for step in range(steps):
        t = plan.edges[k] + step * length / steps
        _call(plan.rates, t, draw.inputs[plan.segment[k]], x, work.rates, n)
        _chance_step(plan, draw, x, work, length / steps, random)


@_inner
def _wander(draw: Draw, d: int, gap: float) -> tuple[float, float]:
    """What is kept of a drift, and the standard deviation of what is added."""
    if math.isinf(draw.memory[d]):
        return 1.0, 0.0 if math.isinf(gap) else draw.sd[d] * math.sqrt(gap)
    kept = math.exp(-gap / draw.memory[d])
    return kept, draw.sd[d] * math.sqrt(1 - kept**2)


@_inner
def _constant(noise: int, y: float, spread: float, tested: float) -> float:
    """The part of the log density that does not depend on the mean."""
    if tested:
        return math.lgamma(tested + 1) - math.lgamma(y + 1) - math.lgamma(tested - y + 1)
    if noise >= 2:
        return -math.log(spread) - _HALF_LOG_TWO_PI - (math.log(y) if noise == 3 else 0.0)
    if noise == 0 or spread < 1e-8:
        return -math.lgamma(y + 1)
    size = 1 / spread
    return math.lgamma(y + size) - math.lgamma(size) - math.lgamma(y + 1) - y * math.log(size)


@_inner
def _varying(noise: int, y: float, mean: float, spread: float, tested: float) -> float:
    if tested:
        share = min(max(mean, 1e-30), 1 - 1e-15)
        if spread < 1e-8:
            return y * math.log(share) + (tested - y) * math.log1p(-share)
        a, b = share * (1 / spread - 1), (1 - share) * (1 / spread - 1)
        after = math.lgamma(y + a) + math.lgamma(tested - y + b) - math.lgamma(tested + a + b)
        return (
            after + math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b) if spread < 1 else -np.inf
        )
    if noise >= 2:
        return -0.5 * ((y - mean if noise == 2 else math.log(y / mean)) / spread) ** 2
    events = y * math.log(mean) if y > 0 else 0.0
    if noise == 0 or spread < 1e-8:
        return events - mean
    return events - (y + 1 / spread) * math.log1p(mean * spread)


@_compiled
def _shaken(
    plan: Plan, draw: Draw, k: int, x: Array, weights: Array, ahead: Array, random: Random
) -> bool:
    """Move the drifts, where possible toward the coming count, with weights that undo that lean.

    Large counts are so exact that hardly any particle would meet them blindly. A trial run without
    a move shows how far each is off, and how each drift acts. Its last columns do move blindly,
    and fill `ahead`. Returns whether there was such a trial.
    """
    logs, series, drifts, n = (
        plan.compartments + plan.counts,
        len(plan.noises),
        plan.drifts,
        x.shape[1],
    )
    s, added, lean = 0, np.empty(drifts), np.zeros(drifts)
    while s < series and math.isnan(plan.observed[k, s]):
        s += 1
    for d in range(drifts):
        kept, added[d] = _wander(draw, d, plan.gap[k])
        for i in range(n):
            x[logs + d, i] *= kept
    guided, reach = s < series and not plan.whole, 0.0
    wide = (n + drifts + ahead.shape[1]) * guided
    trial, read = np.empty((len(x), wide)), np.empty((2 * series + len(plan.pulses), wide))
    if guided:
        for i in range(wide):
            parent = i if i < n else 0 if i < n + drifts else int(random.random() * n)
            for row in range(len(x)):
                trial[row, i] = x[row, parent]
            for d in range(drifts * (i >= n)):
                blind = i >= n + drifts
                trial[logs + d, i] += added[d] * (random.standard_normal() if blind else i - n == d)
        _flow(plan, draw, k, trial, read, _room(plan, draw, trial))
        _call(plan.readings, plan.edges[k + 1], draw.inputs[plan.segment[k]], trial, read, wide)
        for row in range(2 * series):
            for i in range(ahead.shape[1]):
                ahead[row, i] = read[row, n + drifts + i]
        for d in range(drifts):
            lean[d] = math.log(read[s, n + d] / read[s, 0])
            reach += lean[d] ** 2
    moves = np.empty(drifts)
    for i in range(n):
        along = change = 0.0
        for d in range(drifts):
            moves[d] = random.standard_normal()
        if 1e-12 < reach < np.inf and 0 < read[s, i] < np.inf:
            y, centre, spread = plan.observed[k, s], math.log(read[s, i]), read[series + s, i]
            _, pull, curvature = _laplace(
                plan.noises[s], y, centre, reach, spread, plan.tested[k, s]
            )
            for d in range(drifts):
                along += moves[d] * lean[d] / math.sqrt(reach)
            width = min(_CAUTION / math.sqrt(1 + reach * curvature), 1.0)
            change = math.sqrt(reach) * pull + along * (width - 1)
            weights[i] = (along**2 - (along + change) ** 2) / 2 + math.log(width)
        for d in range(drifts):
            x[logs + d, i] += added[d] * (
                moves[d] + (change * lean[d] / math.sqrt(reach) if change else 0.0)
            )
    return guided


@_compiled
def particle_filter(
    plan: Plan, draw: Draw, x: Array, first: int, out: Filtered, random: Random
) -> None:
    """From the interval `first`, through as many as `out` has room for.

    Where it has none for the particles, an impossible count ends the run.
    """
    rows, n, series = x.shape[0], x.shape[1], len(plan.noises)
    terms, effective, history, parents, ahead = out
    read = np.zeros((2 * series + len(plan.pulses), n))
    work, weights, chosen = _room(plan, draw, x), np.empty(n), np.empty(n, np.int64)
    for index in range(len(terms)):
        k, guided = first + index, False
        for i in range(n):
            weights[i] = 0
        if plan.drifts and plan.gap[k] > 0:
            guided = _shaken(plan, draw, k, x, weights, ahead[index], random)
        if plan.whole:
            _jump(plan, draw, k, x, read, work, random)
        else:
            _flow(plan, draw, k, x, read, work)
        _call(plan.readings, plan.edges[k + 1], draw.inputs[plan.segment[k]], x, read, n)
        for i in range(ahead.shape[2] * (not guided)):
            parent = int(random.random() * n)
            for row in range(2 * series):
                ahead[index, row, i] = read[row, parent]
        seen = _weigh(plan, k, read, weights)
        top = -np.inf
        for i in range(n):
            top = max(top, weights[i])
        terms[index], effective[index] = top, 1.0 if top > -np.inf else 0.0
        for i in range(n):
            chosen[i] = i
        if seen and top > -np.inf:
            total = squares = 0.0
            for i in range(n):
                weights[i] = math.exp(weights[i] - top)
                total, squares = total + weights[i], squares + weights[i] ** 2
            terms[index], effective[index] = top + math.log(total / n), total**2 / squares / n
            # Systematic resampling.
            offset, j, reached = random.random(), 0, weights[0]
            for i in range(n):
                while reached <= (i + offset) * total / n and j < n - 1:
                    j += 1
                    reached += weights[j]
                chosen[i] = j
        elif seen and not len(history):
            return
        for row in range(rows + 2 * series if len(history) else 0):
            for i in range(n):
                history[index, row, i] = x[row, i] if row < rows else read[row - rows, i]
                parents[index, i] = chosen[i]
        for row in range(rows * seen):
            for i in range(n):
                weights[i] = x[row, chosen[i]]
            for i in range(n):
                x[row, i] = weights[i]


@_inner
def _weigh(plan: Plan, k: int, read: Array, weights: Array) -> bool:
    """Add each particle's log likelihood. Returns whether anything was observed."""
    series, seen = len(plan.noises), False
    for s in range(series):
        y, noise, spread, constant = plan.observed[k, s], plan.noises[s], np.nan, 0.0
        if math.isnan(y):
            continue
        seen = True
        for i in range(len(weights)):
            if read[series + s, i] != spread:
                spread = read[series + s, i]
                constant = _constant(noise, y, spread, plan.tested[k, s])
            weights[i] += constant + _varying(noise, y, read[s, i], spread, plan.tested[k, s])
            weights[i] = weights[i] if weights[i] < np.inf else -np.inf
    return seen


@_inner
def _laplace(
    noise: int, y: float, centre: float, variance: float, spread: float, tested: float
) -> tuple[float, float, float]:
    """For a normal log mean: the count's log density, and the shift and precision that it adds."""
    pull = curvature = 0.0  # the shift, over the variance
    for _ in range(50):
        mean = math.exp(centre + variance * pull)
        if tested:
            scatter = max(1 - mean, 1e-3) * (1 + (tested - 1) * spread)
            slope, curvature = (y - tested * mean) / scatter, tested * mean / scatter
        elif noise == 3:
            slope, curvature = math.log(y / mean) / spread**2, 1 / spread**2
        elif noise == 2:
            slope, curvature = (y - mean) * mean / spread**2, (mean / spread) ** 2
        else:
            extra = spread * noise
            slope = (y - mean) / (1 + extra * mean)
            curvature = mean * (1 + extra * y) / (1 + extra * mean) ** 2
        change = (slope - pull) / (1 + variance * curvature)
        pull += change / max(abs(variance * change), 1.0)
        if not abs(variance * change) > 1e-9:
            break
    height = _constant(noise, y, spread, tested) + _varying(
        noise, y, math.exp(centre + variance * pull), spread, tested
    )
    height -= (variance * pull**2 + math.log1p(variance * curvature)) / 2
    return height, pull, curvature


@_inner
def _square_root(root: Array, added: Array, first: int, square: Array) -> None:
    """Make `root` the Cholesky factor of its square, with variances added from the row `first`."""
    size = len(square)
    for i in range(size):
        for j in range(i + 1):
            total = added[i - first] ** 2 if i == j and i >= first else 0.0
            for c in range(size):
                total += root[i, c] * root[j, c]
            square[i, j] = total
    for j in range(size):
        pivot = 0.0
        for i in range(size):
            total = square[i, j] if i >= j else 0.0
            for c in range(j * (i >= j)):
                total -= root[i, c] * root[j, c]
            if i == j and total > 1e-13 * square[j, j]:
                pivot = 1 / math.sqrt(total)
            root[i, j] = total * pivot


@_compiled
def kalman_filter(plan: Plan, draw: Draw, start: Array, terms: Array) -> None:
    """Fills `terms` with each interval's log likelihood, up to the first that cannot be solved.

    Uncertainty is a square root of the covariance of the logs. Each of its columns, scaled down,
    runs beside the mean, which gives the derivatives.
    """
    logs, series = plan.compartments + plan.counts, len(plan.noises)
    size, rows = logs + plan.drifts, len(start)
    mean, root = np.zeros(size + series), np.zeros((size + series, size))
    for row in range(size):
        mean[row] = start[row]
    x = np.empty((rows, size + 1))
    work = _room(plan, draw, x)
    read = np.empty((2 * series + len(plan.pulses), size + 1))
    added, square, own = np.zeros(plan.drifts), np.empty((size, size)), np.empty(size)
    for k in range(len(terms)):
        if plan.gap[k] > 0:
            for d in range(plan.drifts):
                kept, added[d] = _wander(draw, d, plan.gap[k])
                mean[logs + d] *= kept
                for c in range(size):
                    root[logs + d, c] *= kept
            _square_root(root, added, logs, square)
        for row in range(size):
            x[row, size] = mean[row]
            for c in range(size):
                x[row, c] = mean[row] + _NUDGE * root[row, c] * (mean[row] if row < logs else 1)
        _flow(plan, draw, k, x, read, work)
        _call(plan.readings, plan.edges[k + 1], draw.inputs[plan.segment[k]], x, read, size + 1)
        for row in range(size + series):
            values = x[row] if row < size else read[row - size]
            mean[row] = values[size] if row < size else math.log(max(values[size], 1e-30))
            scale = 1 / _NUDGE if logs <= row < size else 1 / (_NUDGE * values[size] + 1e-300)
            for c in range(size):
                root[row, c] = (values[c] - values[size]) * scale
        total = 0.0
        for s in range(series):
            if math.isnan(plan.observed[k, s]):
                continue
            variance = 0.0
            for c in range(size):
                own[c] = root[size + s, c]
                variance += own[c] ** 2
            y, spread = plan.observed[k, s], read[series + s, size]
            height, pull, curvature = _laplace(
                plan.noises[s], y, mean[size + s], variance, spread, plan.tested[k, s]
            )
            total += height
            # Potter's update of the square root.
            shrink = math.sqrt(1 + variance * curvature)
            shrink = curvature / (shrink * (shrink + 1))
            for row in range(size + series):
                shared = 0.0
                for c in range(size):
                    shared += root[row, c] * own[c]
                for c in range(size):
                    root[row, c] -= shrink * shared * own[c]
                mean[row] += mean[row] * math.expm1(shared * pull) if row < logs else shared * pull
        if not math.isfinite(total):
            return
        terms[k] = total
