//! Compares a crate's public API with a release's.
//!
//! `RUSTDOC_JSON` alone prints the API, one item on each line. With `RUSTDOC_JSON LISTING`, this fails if the crate
//! would break a program that was written against such a listing.

use std::collections::BTreeSet;
use std::error::Error;
use std::process::ExitCode;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let json = arguments.first().ok_or("usage: tocsat-api-check RUSTDOC_JSON [LISTING]")?;
    let api = public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).build()?;
    // rustdoc lists these marks, which no program can name or rely on.
    let is_promise =
        |item: &String| !["Freeze", "UnsafeUnpin", " !core::"].iter().any(|mark| item.contains(mark));
    let mut items: BTreeSet<String> = api.items().map(ToString::to_string).filter(is_promise).collect();
    let Some(listing) = arguments.get(1) else {
        for item in &items {
            println!("{item}");
        }
        return Ok(ExitCode::SUCCESS);
    };
    add_aliases(&mut items);
    let released: BTreeSet<String> = std::fs::read_to_string(listing)?.lines().map(str::to_owned).collect();
    let gone = released.difference(&items).map(|item| format!("gone or changed: {item}"));
    let added = items.difference(&released).filter(|item| breaks(item, &released));
    let faults: Vec<String> =
        gone.chain(added.map(|item| format!("added to a closed type: {item}"))).collect();
    for fault in &faults {
        eprintln!("{fault}");
    }
    println!("{listing}: {} items, {} faults", released.len(), faults.len());
    Ok(ExitCode::from(u8::from(!faults.is_empty())))
}

/// A type that was renamed still serves under an alias, so each item counts with that name too.
fn add_aliases(items: &mut BTreeSet<String>) {
    let aliases = items.iter().filter_map(|item| item.strip_prefix("pub type ")?.split_once(" = "));
    let mut renamed = Vec::new();
    for (alias, target) in aliases.filter(|(alias, _)| alias.matches("::").count() == 1) {
        renamed.extend(
            items.iter().filter(|item| item.contains(target)).map(|item| item.replace(target, alias)),
        );
    }
    items.extend(renamed);
}

/// Whether it is a variant or a field of a released type that programs could match or build in full.
fn breaks(item: &str, released: &BTreeSet<String>) -> bool {
    let path = item.strip_prefix("pub ").and_then(|rest| rest.split(['(', ' ']).next());
    path.and_then(|path| path.rsplit_once("::")).is_some_and(|(owner, _)| {
        ["pub enum ", "pub struct ", "pub "].iter().any(|kind| released.contains(&format!("{kind}{owner}")))
    })
}
