//! Every kind of compile-time error, with its span.

#[test]
fn errors_point_at_the_users_token() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
