"""The one table of letters, fonts, accents, brackets, spacing, relations and functions.

Most new spellings are one entry here, or one macro in ``packages.py``.
"""

from lovelock.names import GREEK, GREEK_NAME


def words(text: str) -> frozenset[str]:
    """Return the words of a text as a set."""
    return frozenset(text.split())


def commands(text: str) -> frozenset[str]:
    """Return the words of a text, each with a backslash in front."""
    return frozenset("\\" + word for word in text.split())


# Letters

#: The name of each letter that is not Latin, from its command or its character.
LETTERS = {
    **{"\\" + name: name for name in GREEK},
    **{"\\up" + name: name for name in GREEK if name.islower()},
    **{"\\var" + name: name for name in GREEK if name[0].isupper()},
    **GREEK_NAME,
    "\\varkappa": "varkappa",
    "\\varpi": "varpi",
    "ϰ": "varkappa",
    "ϖ": "varpi",
}

# Fonts and accents

#: What each font puts in front of the name of a letter.
FONTS = {
    **dict.fromkeys(commands("mathcal cal mathscr"), "cal"),
    **dict.fromkeys(commands("mathbf bf bm boldsymbol pmb symbf"), "bf"),
    **dict.fromkeys(commands("mathfrak frak"), "frak"),
    **dict.fromkeys(commands("mathbb mathds"), "bb"),
    **dict.fromkeys(commands("mathsf sf"), "sf"),
    **dict.fromkeys(commands("vec overrightarrow"), "vec"),
    "\\mathring": "ring",
}
#: What each accent puts after the name of a letter.
ACCENTS = {
    **dict.fromkeys(commands("hat widehat"), "hat"),
    **dict.fromkeys(commands("bar overline"), "bar"),
    **dict.fromkeys(commands("tilde widetilde"), "tilde"),
    "\\check": "check",
    "\\breve": "breve",
}
DOTS_ABOVE = {"\\dot": 1, "\\ddot": 2, "\\dddot": 3}
UPRIGHT_FONTS = commands("mathrm mathit mathup mathnormal mathtt")
UPRIGHT_SWITCHES = commands("rm it")
TEXT_FONTS = commands(
    "text textrm textit textup textsc textsf texttt textbf textnormal emph mbox hbox operatorname"
    " intertext shortintertext"
)
DIFFERENTIALS = commands("dd ud d rd rmd dif diff")

# Signs

#: The one spelling of each sign that has several.
SYNONYMS = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys([*"×⋅∙•⊗", *commands("cdot times otimes vdot")], "·"),
    **dict.fromkeys("⁄∕÷", "/"),
    **dict.fromkeys(["′", "’", "\\prime"], "'"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys(["⋆", "★", "\\star", "\\ast"], "⋆"),
    **dict.fromkeys(["≡", *commands("equiv coloneqq coloneq triangleq eqqcolon"), "=:"], ":="),
    **dict.fromkeys(commands("vert lvert rvert mid"), "|"),
    **dict.fromkeys(commands("tfrac dfrac cfrac"), "\\frac"),
    **dict.fromkeys([*"□◻☐", "\\square"], "\\Box"),
    **dict.fromkeys(["…", *commands("dots ldots cdots dotsb dotsc")], "..."),
    **dict.fromkeys(["∫", *commands("iint iiint")], "\\int"),
    "∗": "*",
    "∮": "\\oint",
    "∇": "\\nabla",
    "∂": "\\partial",
    "√": "\\sqrt",
    "±": "\\pm",
    "∓": "\\mp",
    "∧": "\\wedge",
    "\\lbrace": "\\{",
    "\\rbrace": "\\}",
    "\\lbrack": "[",
    "\\rbrack": "]",
}
INVISIBLE = frozenset("\u200b\u200c\u200d\u2060\u2061\u2062\u00ad")
BRACKETS = {"(": ")", "[": "]", "{": "}", "\\{": "\\}"}
CLOSING_BRACKETS = frozenset(BRACKETS.values())
EQUALS = words("= == :=")
STARS = words("* ⋆")
OPERATORS = commands("nabla partial Box")
#: What a sign in a subscript adds to a name.
SIGN_NAMES = {
    "+": "plus",
    "-": "minus",
    "*": "star",
    "⋆": "star",
    "·": "times",
    "\\pm": "pm",
    "\\mp": "mp",
    "\\perp": "perp",
    "\\parallel": "parallel",
    "\\infty": "infty",
    "\\odot": "odot",
    "\\dagger": "dagger",
}
RELATIONS = words("< > ≈ ≠ ≤ ≥ →") | commands(
    "approx simeq sim propto le leq ge geq leqslant geqslant ne neq to rightarrow longrightarrow"
    " mapsto longmapsto supset subset in ll gg lesssim gtrsim cong"
)
BOUNDS = words("< > ≤ ≥") | commands("le leq ge geq leqslant geqslant in")
ARROWS = commands("to rightarrow longrightarrow")
IMPLICATIONS = commands(
    "Rightarrow Longrightarrow Leftrightarrow Longleftrightarrow leftrightarrow implies iff"
    " therefore because"
)
#: Words that part two formulas, and those of them after which definitions follow.
DEFINING_WORDS = words("where with here and")
CONNECTIVES = DEFINING_WORDS | words("or so then hence thus since because for if in i.e. while")

# Layout

#: The width of each space, in units of 1/18 em.
SPACES = {
    **dict.fromkeys(["\\,", "\\thinspace"], 3),
    **dict.fromkeys(["\\:", "\\>", "\\medspace"], 4),
    **dict.fromkeys(["\\;", "\\thickspace"], 5),
    **dict.fromkeys(["~", "\\ ", "\\\n", "\\\t", "\\enspace", "\\enskip"], 6),
    "\\quad": 18,
    "\\qquad": 36,
    "\\hfill": 36,
}
SIZES = commands("left right middle mleft mright") | {
    f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")
}
#: Commands that change no value, and take no argument.
IGNORED = commands(
    "displaystyle textstyle scriptstyle scriptscriptstyle begingroup endgroup allowbreak limits"
    " nolimits qedhere relax protect xspace mathstrut strut nobreak boldmath tiny scriptsize"
    " footnotesize small normalsize large Large hline negthinspace negmedspace / - centering"
    " boxed fbox Aboxed smash cancel bcancel xcancel mathop mathord mathinner mathopen mathclose"
)
#: Commands that change no value, together with their first argument.
IGNORED_WITH_ARGUMENT = commands(
    "vspace color textcolor colorbox footnote marginnote marginpar index noalign cancelto"
)
#: Commands whose argument counts as if it had no braces.
TRANSPARENT = commands(
    "lefteqn shoveleft shoveright mathclap mathllap mathrlap eqalign mathrel mathbin"
)
ONE_NUMBER = words("equation multline dmath")
MANY_NUMBERS = words("align alignat xalignat flalign eqnarray gather IEEEeqnarray")
DISPLAYS = ONE_NUMBER | MANY_NUMBERS | words("displaymath empheq")
#: Environments that only arrange the rows of a display.
ARRANGEMENTS = words("aligned alignedat split gathered multlined subequations math")
VERBATIM = words("verbatim Verbatim BVerbatim comment lstlisting minted alltt filecontents")

# Functions

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
WAVES = (*_CIRCULAR, *(name + "h" for name in _CIRCULAR))
BESSEL = {"J": "besselj", "Y": "bessely", "I": "besseli", "K": "besselk"}
_OTHER_FUNCTIONS = ("exp", "log", "sqrt", "erf", "LambertW", "Abs", *BESSEL.values())
#: SymPy's name for each spelling of a function.
FUNCTIONS = {
    **{name: name for name in (*WAVES, *_OTHER_FUNCTIONS)},
    **{prefix + name: "a" + name for name in WAVES for prefix in ("a", "arc")},
    **{"ar" + name: "a" + name for name in WAVES if name.endswith("h")},
    **{"Bessel" + letter: name for letter, name in BESSEL.items()},
    **{"ln": "log", "cosec": "csc", "cosech": "csch", "lambertw": "LambertW", "abs": "Abs"},
}

# Names

#: The head that each word has with each number of indices.
CURVATURES = {
    "R": {0: "Scalar", 2: "Ricci", 4: "Riemann"},
    "RicciScalar": {0: "Scalar"},
    **{word: {2: "Ricci"} for word in ("Ric", "Ricci")},
    **{word: {4: "Riemann"} for word in ("Riem", "Riemann")},
    **{word: {4: "Weyl"} for word in ("C", "W", "Weyl")},
    **{word: {2: "Metric"} for word in ("g", "delta", "metric", "KD")},
}
EPSILONS = words("epsilon varepsilon LeviCivita")
EINSTEIN = words("G Einstein")
TENSOR_WORDS = frozenset(CURVATURES) | EPSILONS | EINSTEIN
DENSITY = "Lovelock"
#: Letters that stand for a coupling or the dimension far more often than for a whole formula.
COUPLINGS = words("Lambda lambda alpha beta gamma kappa varkappa mu xi ell hbar D")
COORDINATES = words("t r u v w x y z theta vartheta phi varphi psi chi")
#: The usual arguments of an unknown function, which its subscript may differentiate by.
VARIABLES = words("R X phi varphi Phi")
#: What a failed computation leaves behind, in Mathematica, SymPy or NumPy.
NO_NUMBERS = words(
    "Indeterminate Infinity ComplexInfinity Null True False Undefined nan NaN inf oo zoo"
)
NAMED_NUMBERS = words("E EulerGamma GoldenRatio Catalan Degree")

#: Why a sign or a command cannot be read, where there is more to say than that.
REFUSALS = {
    **dict.fromkeys(RELATIONS, "only an equality can be read, and {} is none"),
    **dict.fromkeys(commands("sum prod"), "{} is not supported; write out every term"),
    **dict.fromkeys(commands("pm mp"), "choose one of the two signs of {}"),
    **dict.fromkeys(";.", "only one formula can be read at a time"),
    **dict.fromkeys(EQUALS, "only one equation can be read at a time, with a formula on each side"),
    ",": "a comma cannot stand here; only one formula can be read at a time",
    "\\over": "\\over needs braces around its fraction",
    "^": "an exponent or index has nothing to stand on; a power of a power needs brackets",
    "**": "an exponent has nothing to stand on; a power of a power needs brackets",
    "_": "indices must stand on a tensor, not on a bracket or a number",
    "\ufffd": "the text is neither UTF-8 nor UTF-16; save it as UTF-8",
}
