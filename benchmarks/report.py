"""How every benchmark prints a figure beside its bar."""


def report(name: str, figure: float, bar: float, unit: str = "", at_least: bool = False) -> None:
    met = figure >= bar if at_least else figure <= bar
    side = "at least" if at_least else "at most"
    print(
        f"{name}: {figure:.4g} {unit}".rstrip()
        + f" ({side} {bar:g}: {'met' if met else 'MISSED'})",
        flush=True,
    )
