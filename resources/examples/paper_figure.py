"""A figure for a paper, from a sweep: throughput against the field of view, one column wide."""

import vlcgui

scenario = vlcgui.load_scenario("paper-grid").with_fields({"run.snapshots": 20})
result = vlcgui.sweep(scenario, {"receiver.half_fov_deg": range(50, 71, 5)}, ["greedy", "ufr"])

figure = result.figure("mean_throughput_mbps")
figure.set_size_inches(3.5, 2.8)
figure.axes[0].set(xlabel="Half field of view (°)", ylim=(0, None))
figure.savefig("field_of_view.pdf")

for row in result.rows():
    print(row["receiver.half_fov_deg"], row["scheme"], f"{row['mean_throughput_mbps']:.1f} Mbit/s")
