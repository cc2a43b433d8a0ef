"""How results name their link."""

from vlcgui.scenario.parts import Link, measure_of


def link_words(link: Link) -> tuple[str, ...]:
    """Always as many; those that go without saying are empty."""
    rate = {"mcs": "MCS", "shannon": "Shannon"}[link.rate]
    return (
        "the paper's link" if link.model == "paper" else f"practical link ({rate})",
        f"interference {measure_of(link)}",
        f"precoding {link.precoding}" * (link.precoding != "zf"),
        "total CSI" * (link.csi == "total"),
        "" if link.csi_error_db is None else f"CSI error {link.csi_error_db:g} dB",
        f"CSI age {link.csi_age_slots}" * bool(link.csi_age_slots),
    )


def link_keys(link: Link) -> dict[str, str]:
    """For tables and JSON. Those of the paper's link stay as they were released."""
    is_as_set = link.model == "paper" and measure_of(link) == link.interference
    return {} if is_as_set else {"link": link.model, "interference": measure_of(link)}
