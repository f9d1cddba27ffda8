//! Orders functions so that each comes after those that it calls.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// A function that can reach itself.
pub(crate) struct Recursion<F>(pub F);

/// The functions that `roots` reach. The walk keeps its own stack, since call chains can be long.
pub(crate) fn callees_first<F: Copy + Eq + Hash>(
    roots: impl IntoIterator<Item = F>,
    mut callees: impl FnMut(F) -> Vec<F>,
) -> Result<Vec<F>, Recursion<F>> {
    let mut order = Vec::new();
    let mut finished = FxHashMap::default();
    let mut stack = vec![(None, roots.into_iter().collect::<Vec<F>>().into_iter())];
    while let Some((caller, pending)) = stack.last_mut() {
        match pending.next().map(|callee| (callee, finished.get(&callee))) {
            Some((_, Some(true))) => {}
            Some((callee, Some(false))) => return Err(Recursion(callee)),
            Some((callee, None)) => {
                finished.insert(callee, false);
                stack.push((Some(callee), callees(callee).into_iter()));
            }
            None => {
                if let Some(caller) = *caller {
                    finished.insert(caller, true);
                    order.push(caller);
                }
                stack.pop();
            }
        }
    }
    Ok(order)
}
