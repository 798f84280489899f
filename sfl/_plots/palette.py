"""A colour for each place in a list of classes."""

# Okabe and Ito's colours, then some of Paul Tol's; both sets allow for colour blindness.
_COLORS = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9"),
    *("#332288", "#999933", "#882255", "#44AA99", "#663300", "#777777"),
)
_DASHES = ("-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)))


def color(place: int) -> str:
    return _COLORS[place % len(_COLORS)]


def dashes(place: int) -> object:
    """Tells lines apart once the colours repeat."""
    return _DASHES[place // len(_COLORS) % len(_DASHES)]
