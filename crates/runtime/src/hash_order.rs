//! The order in which Jason lists agents, which is that of a Java hash table.

use fleece_logic::Sym;

/// Names that share a bucket stay as they came.
pub(crate) fn in_hash_order(mut names: Vec<Sym>, grows_when_full: bool) -> Vec<Sym> {
    // A table doubles at three quarters: a concurrent one on reaching that, and a plain one on passing it.
    let needed = names.len() + usize::from(grows_when_full);
    let buckets = (needed * 4).div_ceil(3).next_power_of_two().max(16) as u32;
    names.sort_by_cached_key(|name| {
        let hash = name
            .as_str()
            .encode_utf16()
            .fold(0u32, |hash, unit| hash.wrapping_mul(31).wrapping_add(unit.into()));
        (hash ^ (hash >> 16)) & (buckets - 1)
    });
    names
}
