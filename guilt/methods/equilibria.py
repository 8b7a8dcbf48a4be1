"""method=equilibria: every rest point of the replicator dynamics, with its stability."""

from collections.abc import Iterator, Sequence

from guilt.errors import InputError
from guilt.exact.rest_points import rest_points
from guilt.exact.role_rest_points import role_rest_points
from guilt.fitness.group_checks import check_groups
from guilt.fitness.polynomial import Polynomial
from guilt.game.group import GroupGame
from guilt.game.roles import RoleGame
from guilt.methods.method import Cost, Method
from guilt.methods.result import Result, Variable
from guilt.methods.variables import GROUP_VARIABLES, group_variables, labelled
from guilt.process.agent_formulas import constant_bonuses, require_constant
from guilt.process.scenario import Scenario
from guilt.progress import Progress

MAX_STRATEGIES = 12  # 4,095 supports, and some 3^12 corners to try if all are singular
MAX_GROUP_STRATEGIES = 8
INCOMPLETE = (
    "Rest points of a group game that mix three or more strategies are found by a search, "
    "which may be incomplete."
)
INCOMPLETE_ROLES = (
    "Rest points at which three or more roles mix are found by a search, which may be incomplete."
)
CURVED = (
    "Component {} is a curved or branched continuum. Its listed points lie on it, but not all "
    "between them are rest points."
)

VARIABLES = {
    **GROUP_VARIABLES,
    "equilibrium": Variable(("point", "strategy"), "rest point, or corner of a continuum"),
    "stability": Variable(("point",), "stable, neutral or unstable"),
    "leading_eigenvalue": Variable(("point",), "largest real part of an eigenvalue"),
    "eigenvalues": Variable(("point", "mode"), "real parts of the eigenvalues"),
    "component": Variable(("point",), "the set of rest points that it belongs to"),
}


class Equilibria(Method):
    variables = VARIABLES
    process_keys = frozenset({"payoff.bonus"})
    finite = False

    def check(self, scenario: Scenario) -> None:
        strategies = len(scenario.game.names)
        limit = MAX_GROUP_STRATEGIES if isinstance(scenario.game, GroupGame) else MAX_STRATEGIES
        check_groups(scenario, self.name, needs_table=True, finite=False)
        require_constant(
            scenario.bonus, "method=equilibria", "Use a constant, or method=replicator."
        )
        if strategies > limit:
            raise InputError(
                f"method=equilibria tries every support, so its limit is {limit} "
                f"strategies, and this game has {strategies}. Use fewer, or method=replicator."
            )

    def cost(self, scenario: Scenario, threads: int) -> Cost:
        return Cost(seconds=2e-4 * 2 ** len(scenario.game.names))

    def compute(self, scenarios: Sequence[Scenario], progress: Progress) -> Iterator[Result]:
        for scenario in scenarios:
            game, bonuses = scenario.game, constant_bonuses(scenario.bonus, scenario.game)
            if isinstance(game, RoleGame):
                found = role_rest_points(game.with_payoffs(game.payoffs + bonuses))
                notes = [INCOMPLETE_ROLES] if len(game.roles) > 2 else []
            else:
                polynomial = Polynomial.of(game)
                found = rest_points(Polynomial(polynomial.others, polynomial.payoffs + bonuses))
                notes = [INCOMPLETE] if polynomial.degree > 1 and len(game.names) > 2 else []
            notes += [CURVED.format(number) for number in found.pop("curved")]
            yield labelled(
                scenario, VARIABLES, found | group_variables(game), notes="\n".join(notes)
            )

    def headline(self, scenario: Scenario) -> list[str]:
        return ["equilibria"]


METHOD = Equilibria
