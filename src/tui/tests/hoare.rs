//! Proofs and denotations in the debugger.

use super::Driver;

#[test]
fn a_proof_goes_backward_with_the_assertion_so_far_in_the_code() {
    let mut driver = Driver::sample("triple").sized(120, 35);
    driver.keys("V").shows("Hoare proof").shows("{sum = n * n}").keys("right").shows("✓ exit");
    driver.keys("right").shows("{k + 1 ≤ n ∧ sum = (k + 1) * (k + 1)}").shows("○ entry");
    driver.keys("G").shows("Proved: all 3 conditions hold").keys("esc").shows("triple.imp · imp");
}

#[test]
fn a_counterexample_opens_as_a_run_from_its_condition() {
    let mut driver = Driver::sample("weak-invariant").sized(120, 35);
    driver
        .keys("V right")
        .shows("✗ exit")
        .keys("enter")
        .shows("counterexample")
        .shows("from line 4 on")
        .shows("left ↦ -1");
    driver.keys("G").shows("the postcondition fails").keys("esc").shows("Hoare proof");
}

#[test]
fn a_witness_opens_as_a_run_from_the_top() {
    let mut driver = Driver::program("p.imp", "{n > 2} while n > 0 n = n - 2 {n == 0}").sized(120, 35);
    driver.keys("V G").shows("the triple is false").keys("enter").shows("witness").shows("n ↦ 3");
    driver.keys("G").shows("the postcondition fails");
}

#[test]
fn a_row_of_approximants_explains_itself_and_opens_as_a_run() {
    let mut driver = Driver::sample("countdown").sized(120, 35);
    driver.command("denote w = 1..2").keys("right*2").shows("b is true: = W₁(w ↦ 0)");
    driver.keys("2 down enter").shows("the loop alone").keys("G").shows("The final state is [w ↦ 0]");
}

#[test]
fn what_is_no_triple_or_has_no_loop_is_told_so() {
    Driver::sample("gcd").keys("V").shows("no Hoare triple");
    Driver::sample("scope").command("denote").shows("a loop of imp");
}
