"""All stages at once on CP-SAT: the ends of the line, then all operations in turn, then the exact model."""

from hfsp.models.bounds.line_ends import LineEnds
from hfsp.shop.scaling import NEVER
from hfsp.solvers.bounding.boxes import Box
from hfsp.solvers.bounding.by_stage import ByStage
from hfsp.solvers.bounding.prover import Budget, Facts, Prover
from hfsp.solvers.bounding.relaxed_models import prove
from hfsp.solvers.exact import cpsat
from hfsp.solvers.exact.query import Query


class ByLine(Prover):
    """It starts from what is proven of each stage."""

    def __init__(self, facts: Facts, by_stage: ByStage, in_turn: bool) -> None:
        super().__init__(facts)
        self._by_stage, self._in_turn = by_stage, in_turn
        self.first_seconds = max(0.6, facts.ways / 800)
        self.handicap = facts.ways / (300 if in_turn else 1000)

    def takes(self, box: Box) -> bool:
        return self.facts.cap_of(box) is not None and (box.second is None or not self.shop.is_priced)

    def work_on(self, box: Box, budget: Budget) -> bool:
        cap = self.facts.cap_of(box)
        assert cap is not None
        line = LineEnds(self.shop, self.facts.stages, cap, self._in_turn)
        line.model.add(line.makespan >= self.facts.least_makespan)
        if box.first is not None:
            line.model.add(line.first <= box.first)
        if box.second is None or not self.shop.arrays.base_power:  # nothing is gained by ending sooner
            line.model.add(line.makespan == cap)
        if box.second is not None:
            line.model.add(line.energy <= box.second)
            for n, stage in enumerate(line.stages):
                line.model.add(stage.energy >= min(self._by_stage.least_energy(n, cap), box.second + 1))
        proof = prove(line.model, None, budget)
        if proof.least == NEVER:
            self.run.exclude(*box)
        return proof.finished


class ByExactModel(Prover):
    """It sees every rule, and any schedule that it meets is a real one."""

    first_seconds = 1.0

    def __init__(self, facts: Facts) -> None:
        super().__init__(facts)
        self.handicap = facts.ways / 50

    def takes(self, box: Box) -> bool:
        return self.facts.cap_of(box) is not None

    def work_on(self, box: Box, budget: Budget) -> bool:
        if not (inside := list(filter(box.holds, self.run.bound))):
            return True
        if box.second is None:
            query = Query("first", *box, inside[0][0], None, budget.left())
        else:
            query = Query("second", *box, inside[-1][1], None, budget.left())
        answer = cpsat.answer(self.shop, query, budget.needless)
        for solution in answer.solutions:
            if self.run.offer(solution):
                self.run.begin("cpsat")
        if answer.bound is None:
            self.run.exclude(*box)
        elif (limit := getattr(box, query.objective)) is not None:
            self.run.exclude(*box._replace(**{query.objective: min(limit, answer.bound - 1)}))
        return answer.finished
