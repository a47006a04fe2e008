(* lovelock names: dim=D tA=A tF=F *)
(* lovelock fields: A:1 F:2=dA phi *)
Needs["xAct`xTensor`"];
DefConstantSymbol[dim];
DefConstantSymbol[alpha];
DefManifold[M, dim, {a, b, c, d}];
DefMetric[-1, metric[-a, -b], CD];
DefTensor[tA[-a], M];
DefTensor[tF[-a, -b], M, Antisymmetric[{-a, -b}]];
DefTensor[phi[], M];
expr = (
Cos[alpha RicciScalarCD[]]
+ (Sin[phi[]])^2 Log[1 + RicciScalarCD[]] tA[-a] tA[a]
+ Sinh[phi[]] (Cosh[phi[]])^(-1) tF[-a, -b] tF[a, b]
);
