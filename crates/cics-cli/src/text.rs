//! Numbers and names for the messages of `import`.

pub(crate) fn short(name: &str) -> String {
    let plain = cics::text::plain;
    name.char_indices()
        .nth(60)
        .map_or_else(|| plain(name), |(cut, _)| plain(&name[..cut]) + "...")
}

pub(crate) fn precise(number: f64) -> String {
    cics::problem::Number::from(number).to_string()
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
