from tests.support.rooms import room


def test_explain_shows_own_gains_for_as_long_as_they_fit(open_window, tmp_path):
    user = open_window(room([(3, 3), (9, 3)], random_ues=1, run__slots=5))
    window = user.window
    (tmp_path / "lab.csv").write_text("1e-6,4e-6\n")
    user.settle()
    user.will_choose_file(tmp_path / "lab.csv")
    window.menus.actions["gains"].trigger()
    user.settle()
    record = user.player.frame.record
    assert record.channel.los_gain.tolist() == [[1e-6, 4e-6]]
    assert "its gain / the UE's average rate" in record.story[1].caption
    assert "your gains from lab.csv" in window.room_panel.caveat.text()
    user.wait_until(lambda: user.mapper.floor_map is None)
    user.editor.set_field("random_ues", 2)
    user.settle()
    assert "Your gains are set aside" in window.room_panel.caveat.text()
    assert user.player.frame.gains is None
    user.document.history.undo()
    user.settle()
    assert user.player.frame.gains
    window.menus.actions["gains"].trigger()
    user.settle()
    assert user.player.frame.gains is None
    assert user.mapper.floor_map is not None
