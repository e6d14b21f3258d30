"""Arguments that are reordered or plainly renamed are bound rightly, in every task."""

import ast
import random

import pytest

from talweg.grader import catalogue
from talweg.grader.loading.binding import bindings, parameters_of

USUAL = {
    "f": "f J fonction func cout objective",
    "F": "F f fonction systeme",
    "T": "T operateur op mapping",
    "df": "df fprime f_prime derivee",
    "grad": "gradf grad_f gradJ df nabla_f gradient f_grad",
    "subgrad": "sous_gradient subgradient sous_grad df",
    "hess": "H hessf hessienne Hessian d2f hess_J",
    "jac": "J jacobienne Jacobian jac_F",
    "g": "g contraintes constraints phi ineq",
    "h": "h contrainte constraints egalites",
    "jac_g": "Jg dg grad_g jacobienne_g jac_contraintes g_jac",
    "jac_h": "Jh dh grad_h jacobian_h jac",
    "hess_lagrangian": "hessL hess_lag HL hessienne_lagrangien Lxx",
    "argmin_lagrangian": "argmin argmin_L solve_primal minimiseur",
    "residual": "r residu residuals F",
    "project": "proj P projection proj_C projete",
    "prox": "prox_g proxg prox_op proximal",
    "prox_f": "proxF prox1 prox_f1",
    "prox_g": "proxG prox2 prox_f2",
    "prox_g_conjugate": "prox_gs prox_g_star prox_g_etoile prox_dual prox_gconj",
    "line_search": "linesearch recherche_lineaire ls search",
    "solve": "precond preconditionneur M_inv solve_M",
    "A": "A Q matrice",
    "B": "B P precond",
    "B0": "B J0 B_init",
    "C": "C B G",
    "K": "K A L operateur",
    "a": "a gauche left x_min",
    "b": "b",
    "d": "d c b_ineq",
    "directions": "D dirs base P",
    "x": "x xk point v",
    "x0": "x u0 x_init depart start initial_point x_0",
    "z0": "z x0 z_init",
    "y0": "y p0 y_init dual0",
    "lam0": "lambda0 lambda_0 lbd λ0 mu0 p0 multiplicateurs",
    "mu0": "mu lambda0 lam0 μ0 multipliers nu0",
    "simplex": "S simplexe sommets vertices simplexe_initial",
    "centre": "c center",
    "lower": "a lb inf x_min borne_inf l",
    "upper": "b ub sup x_max borne_sup",
    "step": "pas rho alpha gamma tau ρ γ step_size lr",
    "primal_step": "tau τ pas_primal rho1 step_x",
    "dual_step": "sigma σ pas_dual rho2 step_dual",
    "t_max": "tmax pas_max alpha_max max_step",
    "c1": "c m1 omega1 sigma c_armijo",
    "c2": "m2 omega2 beta2",
    "shrink": "beta rho tau facteur reduction",
    "t": "tau gamma lam seuil threshold",
    "beta": "b β offset",
    "relaxation": "lam theta θ lambda_ relax omega",
    "mu": "μ lissage smoothing lam",
    "damping": "lam mu lambda0 amortissement",
    "radius": "r R rayon delta Δ Delta0",
    "r": "rho penalite penalty c",
    "epsilons": "eps_list liste_eps mus penalites",
    "sigma": "sigma0 σ ecart_type",
    "temperature": "T T0 temp température",
    "rng": "generateur generator random_state",
    "stiffness": "K k raideur",
    "tol": "eps epsilon ε tolerance precision",
    "max_iter": "Nmax itermax n_iter maxit kmax nb_iterations nb_it_max",
    "w": "theta poids",
    "ridge": "lam reg lambda_",
    "weight": "lam lambda_ poids",
    "lam": "lambda_ lbd λ",
    "load": "f charge",
    "width": "sigma largeur",
    "epsilon": "eps ε",
    "mask": "M masque",
    "bend": "beta",
    "S": "Sigma cov",
}

# Where an argument's name has another meaning.
BRACKET = {"b": "b droite right x_max"}
DIRECTION = {"d": "d p dk direction"}
INCREMENT = {"h": "eps pas delta step"}
MAP = {"g": "g phi f fonction"}
TIMES = {"t": "temps times"}
MEANS = {"mu": "moyennes mean"}
PLAIN_C = {"C": "C"}
KERNEL = {"K": "noyau gram"}
MEANINGS = {
    **dict.fromkeys(["bisection", "trichotomy", "golden_section"], BRACKET),
    **dict.fromkeys(["armijo_step", "wolfe_step", "exact_step"], DIRECTION),
    **dict.fromkeys(["forward_gradient", "central_gradient", "central_hessian"], INCREMENT),
    **dict.fromkeys(["fixed_point", "steffensen"], MAP),
    **dict.fromkeys(["curve_fit_residual", "curve_fit_jacobian"], TIMES),
    **dict.fromkeys(["portfolio_objective", "portfolio_gradient"], MEANS),
    **dict.fromkeys(["svm_primal", "lasso_inpainting_gradient", "music_deflate"], PLAIN_C),
    **dict.fromkeys(["svm_dual_gradient", "svm_regression_gradient"], KERNEL),
    "simplex": {"c": "c cout costs", "C": "A A_ub", "d": "b b_ub"},
    "project_affine": {"C": "A matrice", "d": "b second_membre"},
    "project_halfspace": {"a": "a normale w"},
    "fista_chambolle_dossal": {"a": "a alpha", "step": "pas gamma tau"},
    "projected_gradient_armijo": {"step": "pas step_size alpha", "shrink": "beta facteur"},
    "elastic_band": {"a": "xa min1", "b": "xb min2", "points": "N nb_points n_beads"},
    "descent_banana_gradient": {"a": "a"},
    "music_cost": {"a": "a"},
}


def calls(signature, task, offered=()):
    own = parameters_of(ast.parse(f"def solver({signature}): pass").body[0])
    found = bindings("solver", own, catalogue.load(task).task.arguments, offered)
    return [binding.call.removeprefix("solver(").removesuffix(")") for binding in found]


@pytest.mark.parametrize("task", catalogue.every_name())
def test_usual_names_in_any_order(task):
    names, rng = USUAL | MEANINGS.get(task, {}), random.Random(task)
    arguments = catalogue.load(task).task.arguments
    for turn in range(12):
        meant = {}
        for argument in rng.sample(arguments, len(arguments)):
            choices = names.get(argument, argument).split()
            own = choices[turn % len(choices)]
            is_taken = own in meant or own in arguments
            meant[argument if is_taken else own] = argument
        # With defaults, no parameter is bound by elimination.
        signature = ", ".join(f"{own}=None" for own in meant)
        assert calls(signature, task)[0] == ", ".join(meant.values()), signature


@pytest.mark.parametrize(
    ("task", "signature", "meant"),
    [
        ("uzawa", "B, c, A, b, rho, p0", "C, d, A, b, step, lam0"),
        ("active_set", "x0, Q, f, A, b", "x0, A, b, C, d"),
        ("simplex", "A, b, c", "C, d, c"),
        ("project_box", "l, u, v", "lower, upper, x"),
        ("newton_scalar", "u, dg, g", "x0, df, f"),
        ("gradient_fixed", "pente, h, foulee", "grad, x0, step"),
        ("fista", "grad, prox, L, x0", "grad, prox, 1 / step, x0"),
        ("secant", "x1, x2, f", "x0, x1, f"),
        ("penalty", "x0, f, g, c, dc, eps", "x0, f, grad, g, jac_g, epsilons"),
        ("augmented_lagrangian", "f, df, g, dg, rho, x, lam", "f, grad, h, jac_h, r, x0, mu0"),
        ("trust_region", "x, f, g, H, eps, delta", "x0, f, grad, hess, tol, radius"),
        ("armijo_step", "f, df, x, p, alpha=1, rho=0.5, c=0.1", "f, grad, x, d, rho=shrink, c=c1"),
        ("gradient_armijo", "f, grad, x0, tol, max_iter", "f, grad, x0, tol, max_iter"),
        ("gradient_fixed", "grad, x0, pas, eps, tiny=0, h=1", "grad, x0, step, tol"),
    ],
)
def test_names_are_read_together(task, signature, meant):
    assert calls(signature, task)[0] == meant


@pytest.mark.parametrize(
    ("task", "signature", "meant"),
    [
        ("douglas_rachford", "z, pf, pg, rho, alpha", "z0, prox_f, prox_g, step, relaxation"),
        ("douglas_rachford", "z, pf, pg, rho, alpha", "z0, prox_f, prox_g, relaxation, step"),
        ("armijo_step", "x, d, f, df, alpha=1, beta=0.5", "x, d, f, grad, beta=shrink"),
        ("preconditioned_cg", "A, M, b, x0", "A, solve, b, x0"),
        ("preconditioned_cg", "A, M, b, x0", "A, M, b, x0"),
    ],
)
def test_each_reading_of_an_ambiguous_name_is_tried(task, signature, meant):
    assert meant in calls(signature, task, offered={"M"})


@pytest.mark.parametrize("task", catalogue.every_name())
def test_the_statement_s_signature_has_one_reading(task):
    signature = ", ".join(catalogue.load(task).task.arguments)
    assert calls(signature, task) == [signature]
