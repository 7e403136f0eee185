"""The steps of MODI for `solve --trace`, in the layout of the table itself."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import cycle, product

from fuzzyrank.analysis import balanced_table
from fuzzyrank.analysis.crisp.steps import distinct_names
from fuzzyrank.analysis.modi import Amounts, ModiTable, Shift
from fuzzyrank.api.improving import Improvement, WithM
from fuzzyrank.api.solution import Solution
from fuzzyrank.api.trace import Trace
from fuzzyrank.errors import counted, listing
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.report.document import Block, Cell, ForScreen, Marked, Mathematics, Table
from fuzzyrank.report.views.captions import subject_of
from fuzzyrank.report.views.routes import differ


def modi_view(trace: Trace, start: Solution, style: Style) -> Iterator[Block]:
    """Yield the first plan, each step that improves it, and the count of those steps."""
    if trace.improvement:
        yield from _ModiWriter(start, trace.improvement, style).blocks()
    elif start.plan:
        yield f"MODI cannot start from the plan of {start.method}, because {start.message}."
    elif start.message != trace.solution.message:  # otherwise the answer gives the reason
        yield f"MODI cannot start, because {start.method} made no plan: {start.message}."


class _ModiWriter:
    """A writer of the steps, with the user's names for the rows and the columns."""

    def __init__(self, start: Solution, improvement: Improvement, style: Style) -> None:
        routes = start.problem.routes
        assert routes is not None
        self._start = start
        self._improvement = improvement
        self._modi = improvement.modi
        self._style = style
        self._shape = routes.shape  # without the dummy
        self._is_profit = start.problem.sense == "max"
        (dummy,) = distinct_names(["dummy"], routes.places)
        self._sources = list(routes.sources)
        self._destinations = list(routes.destinations)
        if len(improvement.table.supply) > len(routes.sources):
            self._sources.append(dummy)
        if len(improvement.table.demand) > len(routes.destinations):
            self._destinations.append(dummy)

    def blocks(self) -> Iterator[Block]:
        modi = self._modi
        subject = subject_of(self._start.optimum)
        yield list(self._about_the_table())
        total = self._text(self._improvement.total(modi.first_plan))
        verb = f"by {self._start.method}, has the ranked total {total}"
        yield ForScreen(f"The first plan, {verb}:")
        yield self._first_plan(f"The first plan for {subject}, {verb}")
        yield self._key()
        for number, table in enumerate(modi.tables, start=1):
            total = self._text(self._improvement.total(table.amounts))
            yield ForScreen(f"Plan {number} has the ranked total {total}:")
            caption = f"Plan {number} of MODI for {subject}, with the ranked total {total}"
            yield self._table(number, table, caption)
        yield list(self._ending())

    def _about_the_table(self) -> Iterator[str]:
        """Yield how the ranked table was changed for MODI: by a dummy, and by M."""
        table = self._improvement.table
        height, width = self._shape
        if len(table.demand) > width:
            amount = self._style.text(Fraction(table.demand[-1], table.unit))
            yield f"A dummy column takes the spare supply of {amount}, and its costs are 0."
        if len(table.supply) > height:
            amount = self._style.text(Fraction(table.supply[-1], table.unit))
            yield f"A dummy row gives the missing supply of {amount}, and its costs are 0."
        if not self._start.problem.upper.all():
            cost = "has the profit -M" if self._is_profit else "costs M"
            yield f"A forbidden route {cost}, where M is greater than every number."

    def _first_plan(self, caption: str) -> Table:
        amounts = self._modi.first_plan
        columns = range(len(self._destinations))
        rows: list[list[Cell]] = [
            [source, *(amounts.get((i, j), 0) for j in columns)]
            for i, source in enumerate(self._sources)
        ]
        return Table(
            ["", *self._destinations],
            rows,
            "lr",
            is_exact=True,
            name="first-plan",
            caption=caption,
            notes=list(self._about_the_first_plan()),
            is_whole=True,
        )

    def _about_the_first_plan(self) -> Iterator[str]:
        """Yield any remark by the method, and what had to be done to make its plan a basis."""
        modi = self._modi
        judgement = self._start.judgement
        if judgement and judgement.candidate.message:
            yield f"Note: {judgement.candidate.message}."
        if modi.repairs:
            yield (
                "This plan is not basic, because some of its routes form a closed loop. MODI needs "
                "a basic plan. So an amount first moves round each such loop, in the direction "
                "that does not make the total worse. These moves do not count as steps."
            )
        for shift in modi.repairs:
            yield f"{self._style.text(shift.theta)} moves round the loop {self._loop(shift)}."
        if modi.epsilons:
            size = len(self._sources) + len(self._destinations) - 1
            filled = counted(size - len(modi.epsilons), "cell")
            best = "most profitable" if self._is_profit else "cheapest"
            yield (
                f"The plan is degenerate: it fills {filled}, and a basis has {size}. So ε, which "
                f"counts as 0, goes in the {best} cells that close no loop: "
                f"{listing(map(self._name, modi.epsilons))}."
            )

    def _key(self) -> str:
        value, better = ("profit", "above") if self._is_profit else ("cost", "below")
        return (
            f"On each basic cell, u + v is the ranked {value}, and the first u is 0. The reduced "
            f"cost of any other cell is its ranked {value} minus u minus v. A reduced cost "
            f"{better} 0 shows a cell that improves the plan."
        )

    def _table(self, number: int, table: ModiTable, caption: str) -> Table:
        """Return the amounts and the reduced costs of one plan, with u, v and the loop's signs."""
        amounts: dict[balanced_table.Cell, str] = {
            cell: Mathematics(self._style.text(amount) if amount else "ε")
            for cell, amount in table.amounts.items()
        }
        reduced: dict[balanced_table.Cell, Cell] = {
            cell: self._cost(cost) for cell, cost in table.reduced_costs.items()
        }
        if table.shift:
            entering = table.shift.loop[0]
            reduced[entering] = Marked(reduced[entering])
            for cell, sign in zip(table.shift.loop, cycle("+-")):
                amounts[cell] = f"{amounts.get(cell, '')} ({sign})".lstrip()

        rows: list[list[Cell]] = []
        for i, source in enumerate(self._sources):
            cells = [(i, j) for j in range(len(self._destinations))]
            rows.append([source, "amount", *map(amounts.get, cells), self._cost(table.u[i])])
            rows.append([None, "reduced cost", *map(reduced.get, cells), None])
        rows.append(["v", None, *map(self._cost, table.v), None])
        return Table(
            ["", "", *self._destinations, "u"],
            rows,
            "llr",
            rules=(len(rows) - 1,),
            name=f"modi-{number}",
            caption=caption,
            notes=list(self._step(number, table, table.shift)) if table.shift else [],
            is_whole=True,
        )

    def _step(self, number: int, table: ModiTable, shift: Shift) -> Iterator[str]:
        """Yield the cell that enters, its loop, the amount that moves, and the cell that leaves."""
        is_first_by_bland = table.by_bland and not self._modi.tables[number - 2].by_bland
        if is_first_by_bland:
            yield (
                "This basis came before. From here on, Bland's rule lets the first cell that "
                "improves the plan enter, so that the steps cannot go round in a circle."
            )
        entering = shift.loop[0]
        cost = self._cost(table.reduced_costs[entering])
        yield f"Step {number}: {self._name(entering)} enters, with the reduced cost {cost}."
        yield f"Its closed loop is {self._loop(shift)}."
        theta = self._style.text(shift.theta) if shift.theta else "ε"
        yield f"θ = {theta} moves round the loop, and {self._name(shift.leaving)} leaves."

    def _ending(self) -> Iterator[str]:
        """Yield the count of the steps, and how the last plan compares with the reported one."""
        modi = self._modi
        last = modi.tables[-1]
        number = len(modi.tables)
        start = f"No reduced cost is {'above' if self._is_profit else 'below'} 0"
        uses_forbidden_route = self._improvement.total(last.amounts).multiple != 0
        if uses_forbidden_route:
            yield f"{start}, but plan {number} uses a forbidden route. So no plan is feasible."
        else:
            yield f"{start}, so plan {number} is optimal for the ranked table."

        count = f"From the plan of {self._start.method}, MODI took {counted(modi.steps, 'step')}."
        idle = sum(table.shift.theta == 0 for table in modi.tables if table.shift)
        yield f"{count} That includes {counted(idle, 'step')} that moved only ε." if idle else count
        if not uses_forbidden_route:
            yield from self._about_the_reported_plan(last.amounts)

    def _about_the_reported_plan(self, last: Amounts) -> Iterator[str]:
        """Yield that the answer has another plan with the same total, if it has."""
        reported = self._start.optimum
        if reported.x is None or reported.ranked_total is None:
            return
        height, width = self._shape
        cells = product(range(height), range(width))
        pairs = zip(cells, reported.x.values(), strict=True)
        if not any(differ(float(last.get(cell, 0)), float(amount)) for cell, amount in pairs):
            return
        if reported.ranking.is_chain:
            yield (
                "The simplex method gives another plan. Both have the optimal ranked total, and "
                "the later criteria of the ranking choose between them."
            )
        else:
            yield "The simplex method gives another plan, and both are optimal."

    def _loop(self, shift: Shift) -> str:
        """Return the cells of a loop in turn, each with its sign."""
        signed = zip(shift.loop, cycle("+-"))
        return ", ".join(f"{sign}{self._name(cell)}" for cell, sign in signed)

    def _name(self, cell: balanced_table.Cell) -> str:
        i, j = cell
        return f"({self._sources[i]}, {self._destinations[j]})"

    def _cost(self, cost: int) -> Mathematics:
        return self._text(self._improvement.ranked(cost))

    def _text(self, cost: WithM) -> Mathematics:
        """Return a cost as text, such as 3.5 or 2M - 4."""
        if not cost.multiple:
            return Mathematics(self._style.text(cost.rest))
        factor = self._style.text(cost.multiple)
        if abs(cost.multiple) == 1:
            factor = factor.removesuffix("1")
        if not cost.rest:
            return Mathematics(f"{factor}M")
        sign = "+" if cost.rest > 0 else "-"
        return Mathematics(f"{factor}M {sign} {self._style.text(abs(cost.rest))}")
