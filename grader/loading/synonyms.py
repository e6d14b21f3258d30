"""What students call each argument, in French and in English."""

import re
import unicodedata
from collections.abc import Iterable

HISTORY = "__history__"

# How well a name fits an argument. A doubtful name often stands for something else.
EXACT, RESPELT, USUAL, DOUBTFUL, OTHER_CASE = range(5)

_SHORT_GREEK = {"ε": "eps", "λ": "lam"}

_FUNCTION = "f|j|fn|fun|func|function|fonc|fonction|fct|cout|cost|obj|objecti(f|ve)"
_GRADIENT = "(grad|gradient|nabla)"
_JACOBIAN = "(jac|jacob|jacobian|jacobien(ne)?)"
_HESSIAN = "(hess|hessian|hessien(ne)?|d2|dd|grad2|nabla2)"
_CONSTRAINTS = "(cons|constr|constraints?|contr|contraintes?)"
_INEQUALITIES = "(ineq|inequalit(y|ies)|inegalites?)"
_EQUALITIES = "(eq|equalit(y|ies)|egalites?)"
_LAGRANGIAN = "(l|lag|lagr|lagrangi[ae]n)"
_PROX = "prox(op|imal)?"
_LAMBDA = "(lam|lamb|lambd|lambda|lamda|lmb|lmbd|lmbda|lbd|lbda)"
_EPSILON = "eps(ilon)?"
_STEP = "(pas|step|stepsize|steplength|lr|learningrate)"
_START = "(0|init|ini|initiale?|start|depart)"
_MATRIX = "mat|matri(x|ce)"
_PENALTY = "(pen|penalty|penalties|penalites?|penali[sz]ation)"
_REGULARISATION = f"{_LAMBDA}|reg|regul|regulari[sz]ation|{_PENALTY}"


def _initial(names: str) -> str:
    return f"{_START}({names})|({names}){_START}?"


def _jacobian_of(constraints: str) -> str:
    derivative = f"({_JACOBIAN}|{_GRADIENT}|d|j)"
    own = f"({constraints}|c|phi|{_CONSTRAINTS})"
    return f"{derivative}{own}|{own}({_JACOBIAN}|{_GRADIENT}|prime)|{_JACOBIAN}"


_MULTIPLIERS = _initial(f"{_LAMBDA}|mu|nu|mult|multipliers?|multiplicateurs?|dual") + "|[lpy]0"

# The usual names, then the doubtful ones, as `plain` spells them. A lone letter keeps its case,
# which tells a matrix from a vector. An argument has the names of its meanings in every task.
_NAMES: dict[str, tuple[str, str]] = {
    # Functions.
    "f": (f"J|{_FUNCTION}|loss|energy|energie|fitness", "phi|E|V|g|h|q"),
    "F": (f"{_FUNCTION}|system|systeme|equations|residu(al)?|source", "G|g"),
    "g": (f"phi|c|{_CONSTRAINTS}|{_CONSTRAINTS}?{_INEQUALITIES}", f"h|T|{_FUNCTION}"),
    "T": (f"op|operat(or|eur)|map|mapping|application|{_FUNCTION}", "F|G|g|S|phi"),
    "df": (
        f"d({_FUNCTION})|deriv(ee|ative)?f?|f(prime?|p|1)|{_GRADIENT}f?",
        "g|d(g|h|phi)|[gh]prime",
    ),
    "grad": (
        f"({_GRADIENT}|d|g)({_FUNCTION})|{_GRADIENT}|({_FUNCTION})(prime?|p|{_GRADIENT})",
        f"g|G|d|({_GRADIENT}|d)([evghq]|phi)|deriv(ee|ative)?|{_JACOBIAN}",
    ),
    "subgrad": (f"s(ub|ous|s)?({_GRADIENT}|diff|g)f?|{_GRADIENT}f?|df", "g"),
    "hess": (
        f"H|{_HESSIAN}|({_HESSIAN}|h)({_FUNCTION})|({_FUNCTION})(seconde?|pp|{_HESSIAN})",
        "h",
    ),
    "jac": (f"J|{_JACOBIAN}|({_JACOBIAN}|j|d)(f|r|g|res|fun)|fprime", _GRADIENT),
    "jac_g": (_jacobian_of(f"g|{_INEQUALITIES}"), _jacobian_of("h") + "|J"),
    "jac_h": (_jacobian_of(f"h|{_EQUALITIES}"), _jacobian_of("g") + "|J"),
    "hess_lagrangian": (f"({_HESSIAN}|h)(xx?)?{_LAGRANGIAN}|{_HESSIAN}|lxx|H", "W"),
    "argmin_lagrangian": (
        f"(argmin|min|minimi[sz]er?|minimiseur|solver?|solveur)({_LAGRANGIAN}|x|primal)?",
        "primal|oracle",
    ),
    "residual": ("r|R|res|residus?|residuals", f"F|{_FUNCTION}"),
    "project": ("P|(proj|projection|projete|projecteur|projeter|projector)[ck]?|p[cik]", "p"),
    "prox": (f"{_PROX}(g|h|r|l1)?", f"{_PROX}f|P"),
    "prox_f": (f"{_PROX}(f|1|f1)|pf", f"{_PROX}g?"),
    "prox_g": (f"{_PROX}(g|2|f2)|pg", f"{_PROX}h"),
    "prox_g_conjugate": (
        f"{_PROX}(g?(s|star|etoile|conj|conjugate|conjuguee?|dual)|gc)",
        f"{_PROX}(g|[fh](s|star|etoile|conj))",
    ),
    "line_search": (
        "ls|rl|(line)?search|rech(erche)?(lin|lineaire|pas|dupas)?|steprule|wolfe|armijo",
        _STEP,
    ),
    "solve": ("precond.*|solver|solveur|resoudre|resol|(solve|apply|inv)[mp]|[mp](inv|solve)", "M"),
    # Matrices and right-hand sides.
    "A": (f"Q|{_MATRIX}", "H|M|G|phi"),
    "B": (f"P|M|precond.*|{_MATRIX}", "D|H|C"),
    "B0": (_initial("b|j|jac") + "|B", "[ah]0|J|H|A"),
    "C": (f"B|G|{_CONSTRAINTS}|a(eq|ub|ineq)|cov|covariance", f"A|E|{_MATRIX}"),
    "K": (f"L|A|D|op|operat(or|eur)|{_MATRIX}|kernel|noyau|gram", "M|B|G"),
    "b": (
        "rhs|secondmembre|droite|right|upper|hi|high|sup|bornesup|fin|end|x(b|max|d|r)|min(b|2)",
        "f|y|x1|B",
    ),
    "c": ("couts?|costs?|obj|objecti(f|ve)", "f"),
    "d": (
        "dk|p|pk|dir|direction|descente|b(eq|ub|ineq)|bornes|bounds",
        "b|c|h|e|rhs|secondmembre",
    ),
    "directions": ("D|P|dirs|ds|base|basis|listedirections", "d|p"),
    # Points.
    "a": (
        "gauche|left|lower|lo|low|inf|borneinf|debut|x(a|min|g|l)|min(a|1)|alpha|normale?",
        "x0|start|w|n|c|u",
    ),
    "x": ("x0|xk|point|vecteur|vector", "v|u|z|y|w|p"),
    "x0": (_initial("x|point") + f"|u0|uinit|{_START}|guess|initialguess", "[uzwm]|[zwp]0|a|xm?1"),
    "x1": ("b|u1", "x2|x0"),
    "x2": ("c|u2", "x3"),
    "z0": (_initial("z|x|point") + f"|{_START}", "[uyws]0?"),
    "y0": (_initial("y|dual"), f"[pqvuz]0?|{_LAMBDA}0?"),
    "lam0": (_MULTIPLIERS, "l|p|y"),
    "mu0": (_MULTIPLIERS, "l|p|y"),
    "simplex": (_initial("simplexe?|sommets|vertices|points") + "|S|s0", "X|x0|P"),
    "centre": ("c|center|xc", "a|x0"),
    "lower": ("a|l|lo|lb|low|inf|x?min|bas|borneinf|lowerbounds?", "m"),
    "upper": ("b|hi|ub|up|high|sup|x?max|haut|bornesup|upperbounds?", "u|M"),
    # Steps and other constants.
    "step": (
        f"{_STEP}(0|fixe)?|(rho|ro|alpha|tau|gamma|eta)0?",
        f"t|s|h|dt|mu|delta|{_LAMBDA}",
    ),
    "primal_step": (
        f"tau|({_STEP}|rho|alpha|tau)(primal|p|x|u|1)|primal{_STEP}",
        f"alpha|{_EPSILON}|rho|{_STEP}",
    ),
    "dual_step": (
        f"sigma|({_STEP}|rho|alpha|tau)(dual|d|y|l|{_LAMBDA}|2)|dual{_STEP}",
        "rho|beta|alpha",
    ),
    "first_step": (f"(t|alpha|rho|{_STEP}){_START}", f"t|alpha|{_STEP}"),
    "t_max": (f"(t|alpha|rho|{_STEP})max|max{_STEP}|T|borne", "b"),
    "c1": ("c|m1|omega1|sigma1?|eps1|beta1|(c|coef)?armijo", "alpha|omega|m|gamma"),
    "c2": ("m2|omega2|sigma2|eps2|beta2|(c|coef)?(wolfe|courbure|curvature)", "beta|eta"),
    "shrink": ("beta|rho|tau|(shrink)?fact(or|eur)|reduction|contraction", "gamma|r|q|theta"),
    "h": (
        f"{_EPSILON}|delta|dx|{_STEP}|increment|c|{_CONSTRAINTS}|{_CONSTRAINTS}?{_EQUALITIES}",
        "g|phi|t",
    ),
    "t": (f"tau|gamma|{_LAMBDA}|alpha|seuil|thresh.*|{_STEP}|temps|times?", "s|rho|mu|T"),
    "beta": ("b|offset|seuil|rhs|secondmembre", "c|d|alpha"),
    "relaxation": (f"relax|theta|omega|{_LAMBDA}", "alpha|rho|mu|t"),
    "mu": (f"{_LAMBDA}|smoothing|lissage|means?|moyennes?|rendements?", f"{_EPSILON}|gamma|delta"),
    "damping": (_initial(f"{_LAMBDA}|mu|amortissement|damp(ing)?|reg"), "nu|tau|alpha|delta"),
    "radius": (_initial("rayon|radius|delta") + "|r0|r|R", f"rho|tau|z|{_LAMBDA}"),
    "r": (f"rho|{_PENALTY}", "c|mu|gamma|beta|sigma"),
    "epsilons": (
        f"(liste?|suite|seq)({_EPSILON}|mu)|({_EPSILON}|mu)(s|liste?|seq|values)|{_PENALTY}",
        f"{_EPSILON}|mu",
    ),
    "sigma": (_initial("sigma|sig|std|ecarttype"), f"s|{_STEP}"),
    "temperature": (_initial("temp|temperature") + "|T|t0", "t"),
    "rng": ("gen|generat(or|eur)|random(state)?|alea", "rand"),
    "points": ("(n|nb|num|nombre)(points|pts|beads|perles|images)|pts|essais|trials", "N|n|m|X|P"),
    "stiffness": ("K|k|kappa|raideur|ressort|spring", _LAMBDA),
    "tol": (f"tol.*|[gxf]tol|{_EPSILON}|prec(ision)?", "(eps|seuil|thresh).*|delta|err(eur|or)?"),
    "max_iter": (
        "(n|nb|k|i|it|ite|iter|iters|nit|niter|nbiter|iterations?)?max.*"
        "|(n|nb|num|nbre|nombre)(it|ite|iter|iters|iterations?|steps)(max)?|iters?|iterations",
        "n|N|K",
    ),
    HISTORY: (
        "hist(ory|orique)?|liste?|traj(ectoire|ectory)?|trace|path|iter(at)?es",
        "log|points",
    ),
    # The models of the ready labs.
    "w": ("theta|beta|weights|poids", "x"),
    "X": ("data|donnees|features", "A"),
    "y": ("b|labels?|etiquettes|obs|observations|mesures", "Y"),
    "S": ("sigma|cov|covariance", "C|Q"),
    "lam": (f"{_LAMBDA}|multipliers?|multiplicateurs?", "l|mu"),
    "weight": (f"{_REGULARISATION}|poids", "alpha|mu"),
    "ridge": (f"{_REGULARISATION}|delta", "alpha|mu"),
    "epsilon": ("eps", "e"),
    "width": ("sigma|largeur", "s"),
    "reach": ("r|portee|rayon", "R"),
    "homes": ("hameaux|hamlets|maisons", "h|H"),
    "people": ("pop|populations?|habitants|poids", "w"),
    "values": ("v|valeurs", "y"),
    "targets": ("v|cibles|valeurs", "y"),
    "coefficients": ("c|coeff?s?", "w"),
    "mean": ("moyenne|moy|vbar", "m"),
    "mask": ("M|masque", "W"),
    "sensors": ("capteurs", "c|C"),
    "left": ("gauche|ug", "a"),
    "right": ("droite|ud", "b"),
    "load": ("f|charge|force", "b"),
    "psi": ("obstacle", "g"),
    "bend": ("beta|courbure", "b"),
    "gradient": ("g|grad", "d"),
    "chain": ("chaine|beads|perles", "X|x"),
}


def plain(name: str) -> str:
    """Without case, accents, Greek letters or underscores."""
    letters = unicodedata.normalize("NFKD", name).lower()
    return "".join(map(_spelt_out, letters)).replace("_", "")


def _spelt_out(letter: str) -> str:
    if "α" <= letter <= "ω":
        return _SHORT_GREEK.get(letter) or unicodedata.name(letter).split()[-1].lower()
    return letter if letter.isascii() else ""


def distance(own: str, name: str) -> int | None:
    """How far a student's name is from the argument's: None if it does not mean it."""
    if own == name:
        return EXACT
    bare = own.strip("_")
    spelt = bare if len(bare) == 1 and bare.isascii() else plain(own)
    if spelt == (name if len(name) == 1 else plain(name)):
        return RESPELT
    patterns = _NAMES.get(name, ())
    for fit, pattern in zip((USUAL, DOUBTFUL), patterns, strict=False):
        if re.fullmatch(pattern, spelt):
            return fit
    is_near = len(spelt) == 1 and re.fullmatch("|".join([name, *patterns]), spelt.swapcase())
    return OTHER_CASE if is_near else None


def means(own: str, name: str) -> bool:
    return distance(own, name) is not None


def closest(candidates: Iterable[str], name: str) -> list[str]:
    distances = {own: d for own in candidates if (d := distance(own, name)) is not None}
    return [own for own, d in distances.items() if d == min(distances.values())]
