//! Relative links, and the headings that they name.

use crate::{Page, root};

fn targets(page: &Page) -> impl Iterator<Item = &str> {
    let links = page.prose().flat_map(|line| line.split("](").skip(1));
    links.filter_map(|rest| Some(rest.split_once(')')?.0)).filter(|target| !target.contains("://"))
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter)).collect()
}

fn resolves(page: &Page, target: &str) -> bool {
    let (file, fragment) = target.split_once('#').unwrap_or((target, ""));
    let path = if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
    let has_heading = |page: Page| page.prose().any(|line| line.starts_with('#') && anchor(line) == fragment);
    path.exists() && (fragment.is_empty() || has_heading(Page::read(path)))
}

#[test]
fn links_resolve() {
    let mut broken = Vec::new();
    for page in Page::all() {
        let targets = targets(&page).filter(|target| !resolves(&page, target));
        broken.extend(targets.map(|target| format!("{}: {target}", page.path.display())));
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_lists_every_page() {
    let readme = Page::read("README.md");
    let listed: Vec<_> = targets(&readme).map(|target| root().join(target)).collect();
    for page in Page::all().iter().filter(|page| page.path.starts_with(root().join("docs"))) {
        assert!(listed.contains(&page.path), "{}", page.path.display());
    }
}
