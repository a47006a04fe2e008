"""Public manuscripts, with the lines of their covariant field equations and of their mistakes.

The lines are model-labelled. A field equation here is one with abstract indices, or a stress
tensor, that is right and follows from an action or an earlier equation of the same document.
Linearized equations do not count. A line stands twice if it has two equations.
"""

from typing import NamedTuple

TENSOR_GR = "tobiasosborne+TensorGR.jl/reference/papers/"


class Manuscript(NamedTuple):
    path: str
    equations: tuple = ()
    mistakes: tuple = ()


GALILEON = Manuscript(
    "FarbodHassani+MG-evolution/notes/Cubic_Galileon/CG_notes/main.tex", (49,), (41, 45, 52)
)
SETS = {
    "development": [
        GALILEON,
        Manuscript(
            "verglasz+Theories-of-gravitation/Theories-of-gravitation.tex",
            (1300, 1320, 1320, 1534, 1612, 2208, 2230, 2421),
        ),
        Manuscript(TENSOR_GR + "2003_07068_src/main.tex", (111,)),
        Manuscript(TENSOR_GR + "2012_14984_src/xppnpaper.tex", (819, 820)),
        Manuscript(
            "duetosymmetry+web-site/_posts/notes/2017-08-06-note-on-simple-eoms-for-edgb-dcs.md",
            (95,),
            (161,),
        ),
        Manuscript("jacopok+notes/ap_third_semester/early_universe/oct19.tex", (119, 143, 199)),
        Manuscript("jacopok+notes/ap_third_semester/early_universe/oct05.tex", (53,)),
        Manuscript("delolo+QFFF-Black-Holes/bh.tex", (647, 1253, 1486, 1599, 1657), (646,)),
        Manuscript("JLRipley314+scalar-field-kerr/Documentation/main.tex", (110, 244)),
        Manuscript("hersle+hersle.github.io/research.md", (186, 203, 209)),
    ],
    "aside": [
        Manuscript(
            "hersle+master-thesis/report/thesis.tex",
            ("chapter1:24", "chapter1:50", "appendix:425", "appendix:595", "appendix:733"),
        ),
        Manuscript(
            "lazierthanthou+Lecture_Notes_GR/Gravity_Notes_grande.tex",
            (3254, 3272, 3372, 3447, 3471, 3480, 3481, 3488, 3489),
            (2425,),
        ),
        Manuscript("LazyLagrangian+cosmology_brief_intro/tex/elaborato.tex", (222,)),
        Manuscript("jpmvferreira+msc-thesis/main.tex", ("gravity:203", "gravity:282")),
        # These two have no field equation, and count for the false suspects alone.
        Manuscript("croupec+Thesis/Thesis.tex"),
        Manuscript("FarbodHassani+Perihelion_advance/Results_v7.tex"),
    ],
}
