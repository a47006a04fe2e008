"""The macros of common packages, reduced to what they mean. A document may redefine each."""

DEFINITIONS = r"""
% LaTeX, babel, hyperref, nicefrac, accents and array
\def\ensuremath#1{#1}
\def\AtBeginDocument#1{#1}
\def\textormath#1#2{#2}
\def\TextOrMath#1#2{#2}
\def\texorpdfstring#1#2{#1}
\def\mathchoice#1#2#3#4{#1}
\def\ped#1{_{\mathrm{#1}}}
\def\ap#1{^{\mathrm{#1}}}
\def\nicefrac#1#2{\frac{#1}{#2}}
\let\sfrac\nicefrac
\NewDocumentCommand\newcolumntype{m o m}{}
\def\accentset#1#2{\ifx\circ#1\mathring{#2}\else{#2}^{(#1)}\fi}
\def\defeq{:=}
\def\bgroup{\begingroup}
\def\egroup{\endgroup}

% physics and derivative
\def\qty{}
\def\quantity{}
\DeclarePairedDelimiter\pqty()
\DeclarePairedDelimiter\bqty[]
\DeclarePairedDelimiter\Bqty\{\}
\DeclarePairedDelimiter\vqty||
\DeclarePairedDelimiter\abs||
\def\comm#1#2{[#1,#2]}
\let\commutator\comm
\let\flatfrac\nicefrac
\def\order#1{\mathcal{O}(#1)}
\def\vb{\mathbf}
\def\va{\vec}
\def\var{\delta}
\def\Tr{\operatorname{Tr}}
\def\tr{\operatorname{tr}}
\def\qq#1{\quad\text{#1}\quad}
\def\qand{\qq{and}}
\def\qc{,\quad}
\def\@quotient#1#2#3#4{\IfNoValueTF{#4}{\frac{#1#2}{#1#3#2}}{\frac{#1#2#3}{#1#4#2}}}
\NewDocumentCommand\dv{o m g}{\IfNoValueTF{#1}
  {\@quotient{\mathrm{d}}{}{#2}{#3}}{\@quotient{\mathrm{d}}{^{#1}}{#2}{#3}}}
\NewDocumentCommand\pdv{o m g}{\IfNoValueTF{#1}
  {\@quotient\partial{}{#2}{#3}}{\@quotient\partial{^{#1}}{#2}{#3}}}
\let\odv\dv
\def\fdv#1#2{\frac{\delta#1}{\delta#2}}
"""
