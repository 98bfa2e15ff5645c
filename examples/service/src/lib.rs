//! An authorization service. It gives a reason for each decision, and for a refusal what would
//! grant it.
//!
//! | request | body |
//! |---|---|
//! | `POST /decisions` | `{"user": "ann", "action": "read", "document": "plan"}` |
//! | `PUT /members`, `DELETE /members` | `{"member": "ann", "group": "staff"}` |
//! | `POST /facts` | Prolog text |

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use axum::extract::State;
use axum::http::StatusCode;
use axum::routing::{post, put};
use axum::{Json, Router};
use demolog::{Error, Limits};
use serde::{Deserialize, Serialize};

use policy::{Action, Program};

demolog::demo! {
    #[demolog(strict)]
    mod policy = "policy.pl";
}

const QUESTION: &str = "may(User, Action, Document)";
const MOST_REMEDIES: usize = 5;

/// The current rules. A request holds the lock only to take a snapshot, or to make a change.
#[derive(Clone)]
struct Rules(Arc<Mutex<Program>>);

impl Rules {
    fn lock(&self) -> MutexGuard<'_, Program> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Deserialize)]
struct Request {
    user: String,
    action: Action,
    document: String,
}

#[derive(Serialize)]
#[serde(tag = "decision", rename_all = "snake_case")]
enum Decision {
    /// The steps of a proof.
    Allowed { because: Vec<String> },
    /// Each of the smallest sets of changes that would allow it.
    Refused { remedies: Vec<Vec<String>> },
}

#[derive(Deserialize)]
struct Membership {
    member: String,
    group: String,
}

type Outcome<T> = Result<T, (StatusCode, String)>;

/// The service, with no facts yet.
pub fn service() -> Router {
    let mut program = Program::new();
    program.set_limits(Limits { timeout: Some(Duration::from_secs(10)), ..Limits::default() });
    program.keep_tables(64 << 20);

    Router::new()
        .route("/decisions", post(decisions))
        .route("/members", put(add_member).delete(remove_member))
        .route("/facts", post(load_facts))
        .with_state(Rules(Arc::new(Mutex::new(program))))
}

async fn decisions(
    State(rules): State<Rules>,
    Json(request): Json<Request>,
) -> Outcome<Json<Decision>> {
    let snapshot = rules.lock().clone();
    let decided = tokio::task::spawn_blocking(move || decide(&snapshot, &request)).await;
    decided.map_err(our_fault)?.map(Json).map_err(our_fault)
}

fn decide(
    program: &Program,
    Request { user, action, document }: &Request,
) -> Result<Decision, Error> {
    if program.may(user, *action, document).holds()? {
        let proofs = program.prove(QUESTION).bind("User", user).bind("Action", action);
        let proof = proofs.bind("Document", document).first()?;
        let steps = proof.iter().flat_map(|proof| proof.steps());
        return Ok(Decision::Allowed {
            because: steps.map(|step| step.goal.to_string()).collect(),
        });
    }

    let explanations = program.explain(QUESTION).bind("User", user).bind("Action", action);
    let explanations = explanations.bind("Document", document).max_size(2).take(MOST_REMEDIES);
    let remedies = explanations
        .map(|found| Ok(found?.assumptions().iter().map(ToString::to_string).collect()));
    Ok(Decision::Refused { remedies: remedies.collect::<Result<_, Error>>()? })
}

async fn add_member(State(rules): State<Rules>, Json(new): Json<Membership>) -> Outcome<()> {
    rules.lock().add_member_of(&new.member, &new.group).map_err(refusal)
}

async fn remove_member(
    State(rules): State<Rules>,
    Json(old): Json<Membership>,
) -> Outcome<StatusCode> {
    let was_there = rules.lock().remove_member_of(&old.member, &old.group).map_err(refusal)?;
    Ok(if was_there { StatusCode::OK } else { StatusCode::NOT_FOUND })
}

/// Text that is ill typed, or that nothing would call, is refused whole.
async fn load_facts(State(rules): State<Rules>, text: String) -> Outcome<()> {
    rules.lock().load(&text).map_err(refusal)
}

fn refusal(error: Error) -> (StatusCode, String) {
    (StatusCode::UNPROCESSABLE_ENTITY, error.to_string())
}

fn our_fault(error: impl ToString) -> (StatusCode, String) {
    (StatusCode::INTERNAL_SERVER_ERROR, error.to_string())
}
