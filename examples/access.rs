//! An access policy: compiled rules, facts that arrive at run time, and queries from many threads.

use rayon::prelude::*;

demolog::demo! { mod policy = "examples/rules/policy.pl"; }

fn main() -> Result<(), demolog::Error> {
    let mut rules = policy::Program::new();
    rules.load("member_of(ann, operators). member_of(bo, staff).")?;
    for user in ["ann", "bo"] {
        for action in rules.may(user) {
            println!("{user} may {}", action?);
        }
    }

    let users: Vec<String> = (0..1000).map(|number| format!("user {number}")).collect();
    rules.extend_member_of(users.iter().step_by(4).map(|user| (user, "developers")))?;
    let allowed = users.par_iter().map(|user| rules.may(user).holds().map(usize::from));
    println!("{} of {} users may do something", allowed.sum::<Result<usize, _>>()?, users.len());
    Ok(())
}
