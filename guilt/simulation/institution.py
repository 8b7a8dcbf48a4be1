"""A scenario's bonuses, zealots and measures, laid out as the kernel's `Institution`."""

import numpy as np

from guilt.fitness.agent_programs import AgentPrograms
from guilt.kernel.state import POPULATION_SIZE, Institution, Integers, NoInstitution
from guilt.population.network import Network
from guilt.process.agent_formulas import names_in
from guilt.process.placement import ordinary_counts, zealot_counts, zealot_seats
from guilt.process.scenario import Scenario
from guilt.simulation.arrays import private


class InstitutionLayout:
    """What the threads share on one network, for so many replicates and samples."""

    def __init__(
        self, scenario: Scenario, population: Network | int, replicates: int, samples: int
    ) -> None:
        self._scenario, self._population = scenario, population
        self._size = population if isinstance(population, int) else population.nodes
        self.zealots: Integers = zealot_counts(scenario, self._size)
        self.ordinary = ordinary_counts(scenario, self._size)
        self.measured = np.zeros((replicates, samples + 2, len(scenario.measures or ())))
        if scenario.has_institution:
            self._programs = AgentPrograms(scenario)
            self._seats, self._reserved = zealot_seats(scenario, population)

    def for_one_thread(self) -> Institution | NoInstitution:
        scenario, q = self._scenario, len(self.zealots)
        if not scenario.has_institution:
            return NoInstitution()
        programs, of_bonus = self._programs, names_in(scenario.bonus)
        nodes = 0 if isinstance(self._population, int) and not scenario.behaviour else self._size
        needs_near = any(programs.in_groups) or any(
            name.startswith("near(") for name in of_bonus | names_in(scenario.measures)
        )
        variables = private((programs.width,))
        variables[POPULATION_SIZE] = self._size
        seats, candidates = [], np.zeros(0, np.int64)
        for strategy, number, own in self._seats:
            first = len(candidates)
            candidates = candidates if own is None else np.append(candidates, own)
            seats.append([strategy, number, first, len(candidates)])
        return Institution(
            formulas=programs.formulas,
            has_bonus=bool(scenario.bonus),
            bonus_needs_counts=any(name.startswith(("count(", "share(")) for name in of_bonus),
            measures=len(programs.in_groups),
            group_measures=sum(1 << m for m, each in enumerate(programs.in_groups) if each),
            zealots=self.zealots,
            seats=np.array(seats, np.int64).reshape(-1, 4),
            candidates=candidates,
            reserved=self._reserved,
            measured=self.measured,
            marks=private((nodes,), np.uint8),
            near=private((nodes if needs_near else 0, q), np.uint32),
            variables=variables,
            present=private((len(programs.in_groups),)),
            measured_at=private((1,), np.int64),
            fault=private((programs.width + 1,)),
        )

    def require_no_fault(self, institution: Institution | NoInstitution) -> None:
        """After a thread has run: raise `InputError` for a formula that was not finite."""
        if isinstance(institution, Institution) and institution.fault[-1]:
            self._programs.refuse(int(institution.fault[-1]) - 1, institution.fault[:-1])
