"""The LSTMs: the ensemble's, and the paper's. The only module that imports JAX."""

from collections.abc import Callable
from typing import Any

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
import optax

from ...arrays import Floats
from ..history import AHEAD, HORIZON, History
from ..settings import ERROR_DEGREES_OF_FREEDOM
from .statistical import STUDENT, expected_error

# A city has a few hundred weeks to learn from, so the networks are small and stop early.
WINDOW = 8
UNITS = 16
MEMBERS = 3
UPDATES = 200
BATCH = 64
JITTER = 0.3  # A random offset to each covariate, so that no network can recognise a given week.
LOG_SCALE_RANGE = -1, 2  # A network may not claim much less than the expected error.

PAPER_UNITS = 250
PAPER_EPOCHS = 500
LEARNING_RATE = 0.005

State = tuple[jax.Array, jax.Array]


class Network(eqx.Module):
    """One LSTM layer and a linear read-out."""

    cell: eqx.nn.LSTMCell
    head: eqx.nn.Linear

    def __init__(self, inputs: int, units: int, outputs: int, key: jax.Array) -> None:
        first, second = jax.random.split(key)
        self.cell = eqx.nn.LSTMCell(inputs, units, key=first)
        self.head = eqx.nn.Linear(units, outputs, key=second)

    def __call__(self, sequence: Any) -> tuple[State, jax.Array]:
        """The state at the end of a sequence, and the output after each of its steps."""

        def step(state: State, row: jax.Array) -> tuple[State, jax.Array]:
            state = self.cell(row, state)
            output, _ = state
            return state, output

        blank = jnp.zeros(self.cell.hidden_size)
        state, hidden = jax.lax.scan(step, (blank, blank), sequence)
        return state, jax.vmap(self.head)(hidden)


def _descend(
    network: Network, optimiser: Any, loss: Callable[[Network, Any], jax.Array], batches: Any
) -> Network:
    """The network after one update for each batch."""

    def update(carry: Any, batch: Any) -> tuple[Any, None]:
        network, state = carry
        steps, state = optimiser.update(jax.grad(loss)(network, batch), state, network)
        return (eqx.apply_updates(network, steps), state), None

    (trained, _), _ = jax.lax.scan(update, (network, optimiser.init(network)), batches)
    return trained


def _windows(history: History) -> Floats:
    """For each week, the covariates and the level of the WINDOW weeks that end with it."""
    rows = np.column_stack([history.covariates, history.smoothed.level / 2 - 1.5])
    padded = np.pad(rows, [(WINDOW - 1, 0), (0, 0)])
    return np.lib.stride_tricks.sliding_window_view(padded, WINDOW, axis=0).swapaxes(1, 2)


@eqx.filter_jit
def _distribution(network: Network, window: Any) -> tuple[jax.Array, jax.Array]:
    """The centre and scale of a Student's t for the change in level, in expected errors."""
    _, outputs = network(window)
    shift, log_scale = outputs[-1].reshape(2, HORIZON)
    return shift, jnp.exp(log_scale.clip(*LOG_SCALE_RANGE))


@eqx.filter_jit
def _fit(windows: Any, changes: Any, key: jax.Array) -> Network:
    def loss(network: Network, batch: Any) -> jax.Array:
        windows, changes = batch
        shift, scale = jax.vmap(_distribution, (None, 0))(network, windows)
        fit = jax.scipy.stats.t.logpdf(
            jnp.nan_to_num(changes), ERROR_DEGREES_OF_FREEDOM, shift, scale
        )
        return -(fit * ~jnp.isnan(changes) / AHEAD).mean()

    network = Network(windows.shape[-1], UNITS, 2 * HORIZON, key)
    return _descend(network, optax.adamw(LEARNING_RATE, weight_decay=0.1), loss, (windows, changes))


def train(history: History, seed: int) -> list[Network]:
    """The ensemble's networks. Batches have one shape for any history, so JAX compiles once."""
    level = history.smoothed.level[:, None]
    windows = _windows(history)
    changes = (history.future - level) / expected_error(level)
    random = np.random.default_rng(seed)
    networks = []
    for key in jax.random.split(jax.random.key(seed), MEMBERS):
        picks = random.choice(len(history), (UPDATES, BATCH), p=history.importance / len(history))
        offsets = JITTER * random.normal(size=(UPDATES, BATCH, 1, windows.shape[2]))
        networks.append(_fit(windows[picks] + offsets, changes[picks], key))
    return networks


def predict(networks: list[Network], history: History) -> Floats:
    """Quantiles of log(1 + cases), averaged over the networks."""
    level = history.smoothed.level[-1]
    window = _windows(history)[-1]
    shift, scale = np.mean([_distribution(network, window) for network in networks], axis=0)
    return level + expected_error(level)[:, None] * (shift[:, None] + scale[:, None] * STUDENT)


@eqx.filter_jit
def _paper(series: Any, key: jax.Array) -> jax.Array:
    inputs = jnp.nan_to_num(series)[:, None]
    targets = series[1:, None]

    def loss(network: Network, epoch: jax.Array) -> jax.Array:
        _, predicted = network(inputs[:-1])
        errors = predicted - jnp.nan_to_num(targets)
        return (errors**2 * ~jnp.isnan(targets)).mean()

    optimiser = optax.chain(optax.clip_by_global_norm(1), optax.adam(LEARNING_RATE))
    network = _descend(Network(1, PAPER_UNITS, 1, key), optimiser, loss, jnp.arange(PAPER_EPOCHS))

    def step(state: State, week: None) -> tuple[State, jax.Array]:
        output, _ = state
        value = network.head(output)
        return network.cell(value, state), value.squeeze()

    state, _ = network(inputs)
    _, predicted = jax.lax.scan(step, state, length=HORIZON)
    return predicted


def continue_as_in_the_paper(series: Floats, seed: int) -> Floats:
    """Learn each next value of a standardised series, then feed the predictions back in."""
    return np.array(_paper(series, jax.random.key(seed)), dtype=float)
