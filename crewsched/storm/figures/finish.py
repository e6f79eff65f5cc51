"""The storm's finish, as every page words it."""

from crewsched.model import count_label, duration_label
from crewsched.storm.outlook import Outlook


def finish_figure(outlook: Outlook, title: str = "Planned finish") -> tuple[str, str, str, str]:
    """A label, a value, a detail and an explanation. `title` says which plan is on show."""
    label, plan, finish = outlook.storm.clock.label, outlook.plan, outlook.totals.finish
    if not outlook.faults_left:
        return "Finished", label(finish), "Every repair is done", ""
    without = f", without {count_label(len(plan.unassigned), 'fault')}" * bool(plan.unassigned)
    forecast = outlook.forecast
    early, likely, late = map(label, forecast.finish)
    if outlook.leads_with_forecast:
        return (
            f"Likely finish{without}",
            "Still assessing" if outlook.is_still_assessing else likely,
            "It could be days either way"
            if outlook.is_still_assessing
            else f"Between {early} and {late}",
            "Of the faults known now, allowing for those that close by themselves and those yet to "
            f"come. {title}, if our crews repaired them all as estimated: {label(finish)}.",
        )
    new, added = forecast.new_faults, round(forecast.mean_finish) - finish
    causes = f"Overruns and about {count_label(new, 'more fault')}" if new else "Overruns"
    return (
        title + without,
        label(finish),
        f"{causes} will likely add {duration_label(added)}" if added > 0 else "",
        f"{duration_label(finish)} ({finish} minutes) from the start, if every estimate is right "
        f"and no more faults come. 9 times in 10, by {late}.",
    )
