"""`evsim choose`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from cyclopts import Group, Parameter

from evsim.cli.command_line import command_line
from evsim.cli.options.duty import DutyOptions, SafetyOptions
from evsim.cli.options.settings import Repeated, Settings, parse_settings
from evsim.cli.options.study import RequirementOptions, where_to_run
from evsim.cli.terminal import print_json, warn
from evsim.cli.views.choice import print_choice
from evsim.files.json import json_text
from evsim.files.writing import write_files
from evsim.studies.choose.choosing import JSON_FILE, Scope, choosing
from evsim.studies.choose.design_files import design_files, left_over
from evsim.studies.choose.placements import Position
from evsim.studies.choose.result import choice_json
from evsim.vehicle.drive import Axle

_SEARCH = Parameter(group=Group("What is searched", sort_key=0.5))


def command(
    vehicle: str,
    /,
    *,
    duty: DutyOptions | None = None,
    safeties: SafetyOptions | None = None,
    require: RequirementOptions | None = None,
    family: Annotated[Repeated, _SEARCH] = (),
    motor: Annotated[Repeated, _SEARCH] = (),
    placement: Annotated[Position | None, _SEARCH] = None,
    axle: Annotated[Axle | None, _SEARCH] = None,
    settings: Settings = (),
    out: Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    json: bool = False,
) -> None:
    """Find the best motor and reducer of each family for a vehicle, sized for its life.

    Without a duty, the life is mixed. Every design keeps up with the cycles, but may take 5 %
    longer on a route with hills. Unless told, it reaches their top speed, with cold motors, and
    starts on 30 %, or on 15 % if the vehicle is over 3.5 t.

    Example: evsim choose car.toml --top-speed-kmh 130 --out designs

    Parameters
    ----------
    vehicle
        A vehicle file or a built-in vehicle. It needs no drive, and any that it has is replaced.
    family
        Search only this family. Repeatable: direct, helical, two-helical, planetary,
        stepped-planetary, two-planetary, cycloidal, dual-input, two-speed, or a plug-in's type.
    motor
        A kind of motor, whose size is searched (default interior-pm), or a built-in motor or a
        motor file, which is taken as it is. Repeatable.
    placement
        Only central units, or only hubs.
    axle
        The driven axle. By default the tyres' grip and the consumption decide.
    out
        A folder for a vehicle file of each design, report.html and choice.json. With it, an
        interrupted search resumes when it is run again.
    jobs
        The number of processes. By default one for each core.
    scheduler
        The address of a Dask scheduler to run on.
    json
        Print the choice as JSON.
    """
    duty, wanted = duty or DutyOptions(), asdict(safeties or SafetyOptions())
    life = duty.read(to_last=True, **wanted)
    scope = Scope(families=family, motors=motor, placement=placement, axle=axle)
    asked = vehicle, parse_settings(settings), life, asdict(require or RequirementOptions())
    with where_to_run(jobs, scheduler) as where, choosing(*asked, scope, out, where) as choice:
        if out:
            from evsim.report.pages.choice import choice_report

            files = design_files(choice, vehicle, out)
            files[JSON_FILE] = json_text(choice_json(choice)) + "\n"
            write_files(out, files | {"report.html": choice_report(choice, command=command_line())})
    warn([*choice.warnings, *(left_over(choice, out) if out else ())])
    if json:
        print_json(choice_json(choice))
    else:
        print_choice(choice, out, duty.flags(**wanted))
