"""What networkx shows of the backend. Every ``import networkx`` loads this, so it imports nothing."""


def get_info() -> dict[str, object]:
    order = {"additional_docs": "The same results come in another order."}
    return {
        "backend_name": "lcdb",
        "project": "lcdb",
        "package": "lcdb",
        "short_summary": "Simple cycles and paths of bounded length, on all cores.",
        "functions": {"simple_cycles": order, "chordless_cycles": order, "all_simple_paths": order, "girth": {}},
    }
