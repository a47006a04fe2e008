(* lovelock names: dim=D tF=F tV=V fG=G *)
(* lovelock fields: F:2:closed V:1 phi *)
(* lovelock functions: G *)
(* lovelock signature: euclidean *)
Needs["xAct`xTensor`"];
DefConstantSymbol[dim];
DefConstantSymbol[alpha];
DefManifold[M, 4, {a, b, c, d}];
DefMetric[1, metric[-a, -b], CD];
DefTensor[tF[-a, -b], M, Antisymmetric[{-a, -b}]];
DefTensor[tV[-a], M];
DefTensor[phi[], M];
DefScalarFunction[fG];
expr = (
Exp[-2 phi[]] Derivative[0, 1][fG][phi[], Scalar[-1/2 CD[-b][phi[]] CD[b][phi[]]]] CD[-a][CD[a][phi[]]]
+ alpha/2 (1 + RicciScalarCD[])^(-1/2) epsilonmetric[a, b, c, d] tF[-c, -d] CD[-a][tV[-b]]
);
