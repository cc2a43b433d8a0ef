"""The commands that need no display. `packaging/bootstrap.py` reads this with a bare Python."""

COMMANDS = {
    "run": "simulate a scenario and print its figures",
    "check": "judge a layout's light, people and reach; exits with 1 if it falls short",
    "report": "write one report on several rooms; exits with 1 if any falls short",
    "compare": "set layout B against layout A, on the same UEs",
    "plan": "find the fewest lamps that pass, or the best places for a given number",
    "channel": "print the gains, the delays and the illuminance at the listed UEs",
    "sweep": "run a grid of values of one or two fields",
    "dataset": "write positions, gains and a scheme's decisions, for many samples",
    "reproduce": "regenerate the paper's result figures, and check its claims",
    "import": "make a scenario from a DXF plan, or from a CSV or xlsx list of APs and UEs",
    "export": "write the layout as DXF, or its APs and UEs as CSV or xlsx",
}
