//! What agents print, in a form that can be compared.

/// The lines grouped by agent, since only each agent's own order is fixed.
pub fn by_agent(text: &str) -> Vec<&str> {
    let mut agent = "";
    let mut lines: Vec<(&str, &str)> = Vec::new();
    for line in text.lines().map(str::trim_end) {
        let label = line.split(' ').next().and_then(|word| word.strip_prefix('[')?.strip_suffix(']'));
        agent = label.filter(|name| !name.is_empty() && !name.contains(']')).unwrap_or(agent);
        lines.push((agent, line));
    }
    lines.sort_by_key(|(agent, _)| *agent);
    lines.into_iter().map(|(_, line)| line).collect()
}
