from vlcgui.schemes.registry import find_scheme


def test_more_settings_are_whole_and_show_the_interference_that_is_used(user):
    panel = user.window.properties
    user.push("More settings", panel)
    user.wait_for_timers()
    assert panel.widget().width() <= panel.viewport().width()
    interference = panel.scenario_form.inputs["link.interference"]
    for scheme, shown in (("joint", ("exact", False)), ("greedy", ("worst_case", True))):
        user.schemes.watch(find_scheme(scheme))
        assert (interference.currentText(), interference.isEnabled()) == shown
