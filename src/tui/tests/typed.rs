//! The typed languages in the debugger.

use super::Driver;

#[test]
fn a_typing_opens_from_its_run_and_shows_the_solution_as_it_grows() {
    let mut driver = Driver::sample("generic").sized(120, 35);
    driver
        .keys("T")
        .shows("typing")
        .keys("G")
        .shows("Solution")
        .shows("Number")
        .keys("esc")
        .keys("G")
        .shows("result is 3");
}

#[test]
fn an_ill_typed_program_runs_and_is_stepped_to_its_failed_premise() {
    let mut driver = Driver::sample("ill-typed").sized(120, 35);
    driver.keys("G").shows("The result is 10").keys("T").keys("G").shows("τ-If").shows("bool");
}

#[test]
fn a_counterexample_to_soundness_has_its_typing_beside_its_stuck_run() {
    let mut driver = Driver::sample("covariant").sized(120, 35);
    driver.keys("K").shows("counterexample").shows("typing").shows("stuck").keys("esc").shows("covariant.stfae");
}
