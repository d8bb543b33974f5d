"""The layout of --help: commands and options under headings, with the usual job first."""

from collections.abc import Collection, Mapping
from typing import Any

from typer.core import TyperCommand, TyperGroup

Headings = Mapping[str, Collection[str]]
# By the names of the commands' parameters. Each stands under the first heading that has it.
OPTION_HEADINGS = {
    heading: names.split()
    for heading, names in {
        "The waves to build from": "hindcast bathymetry",
        "The buoys": "buoy window statistic error bound",
        "The wave model": "model fetches save_fetches spreading",
        "Where": "place lon lat gridref easting northing sites node chainage chain crs region",
        "What to fetch": "start end step_hours wind",
        "Which waves": "component return_period sector allowance",
        "The trend": "location scale covariates given year design_life",
        "The wind": "wind_height adjust mark_up",
        "Generated records": "simulate percentile seed",
        "The results": "report out full sea_states output",
        "Methods of fitting": "method distribution threshold compare",
        "Reading the files": "columns partition layer decimal encoding",
        "Running": "dry_run parallel url workers scheduler",
    }.items()
}
OTHERS = "Other options"
FEWEST_GROUPED = 8


class GroupedCommands(TyperGroup):
    """It lists each command under its `rich_help_panel`, which Typer's plain help would ignore."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list] = {}
        for name, command in self.commands.items():
            heading = getattr(command, "rich_help_panel", "")
            groups.setdefault(heading, []).append((f"{name:<9}", command.get_short_help_str(limit=200)))
        options = [parameter.get_help_record(ctx) for parameter in self.get_params(ctx)]
        _write(groups | {"Options": options}, formatter)


def grouped_options(headings: Headings) -> type[TyperCommand]:
    """A kind of command whose help lists its options under these headings, unless it has only a few."""

    class GroupedOptions(TyperCommand):
        def collect_usage_pieces(self, ctx: Any) -> list[str]:
            """A hidden argument has no name to show."""
            return [piece for piece in super().collect_usage_pieces(ctx) if piece.strip("[].")]

        def format_options(self, ctx: Any, formatter: Any) -> None:
            parameters = self.get_params(ctx)
            if len(parameters) < FEWEST_GROUPED:
                return super().format_options(ctx, formatter)
            groups: dict[str, list] = {heading: [] for heading in ("Arguments", *headings, OTHERS)}
            for parameter in parameters:
                heading = next((name for name in headings if parameter.name in headings[name]), OTHERS)
                is_argument = parameter.param_type_name == "argument"
                groups["Arguments" if is_argument else heading].append(parameter.get_help_record(ctx))
            return _write(groups, formatter)

    return GroupedOptions


def _write(groups: Mapping[str, list], formatter: Any) -> None:
    for heading, records in groups.items():
        if shown := [record for record in records if record]:  # a hidden parameter has no record
            with formatter.section(heading):
                formatter.write_dl(shown)
