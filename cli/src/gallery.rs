//! The folder that `cfqcd diagrams --out` writes: pictures, and one page to browse them.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cfqcd_formats::xml::escape;
use cfqcd_generator::{Abelian, ColoredReaction, Forest, Picture};

/// Room for every process of 7 partons, and for the 8! diagrams of eight Abelian gluons.
const MAX_DIAGRAMS: u64 = 50_000;

const PAGE: &str = include_str!("gallery.html");

/// The number of diagrams in words.
pub fn counted(forest: &Forest) -> String {
    format!("{} diagram{}", forest.count(), if forest.count() == 1 { "" } else { "s" })
}

/// Draws each class and its diagrams into `out`, and returns the page and the number of diagrams.
pub fn write(out: &Path, classes: &[ColoredReaction], abelian: Abelian) -> Result<(PathBuf, u64)> {
    let title = classes.first().context("there is no flow class to draw")?.reaction().to_string();
    let (mut forests, mut total) = (Vec::new(), 0);
    for class in classes {
        let forest = class.diagrams(abelian)?;
        total += forest.count();
        ensure!(
            total <= MAX_DIAGRAMS,
            "there are over {MAX_DIAGRAMS} diagrams, the most that are drawn: give --abelian 0, \
             or name one of the classes that `cfqcd flows` lists"
        );
        forests.push(forest);
    }
    let (mut cards, mut sections) = (String::new(), String::new());
    for (class, forest) in classes.iter().zip(forests) {
        let (name, folder, count) = (escape(&class.to_string()), class.name(), counted(&forest));
        let flow = draw(out, &format!("{folder}/flow"), &Picture::of_flow(class))?;
        writeln!(
            cards,
            r##"<figure><a href="#{folder}"><img src="{flow}.svg" alt="{name}"></a><figcaption><code>{name}</code><br>{count} · <a href="{flow}.dot">DOT</a></figcaption></figure>"##
        )?;
        writeln!(
            sections,
            r##"<section id="{folder}"><h2><code>{name}</code></h2><p>{count}. <a href="#">All flow classes</a></p><div>"##
        )?;
        for (number, diagram) in (1..).zip(forest.trees()) {
            let stem = format!("{folder}/diagram-{number}");
            draw(out, &stem, &Picture::of_tree(class, &diagram))?;
            let (text, abelian) = (escape(&diagram.to_string()), diagram.abelian);
            let sign = if diagram.sign < 0 { "−" } else { "+" };
            writeln!(
                sections,
                r#"<figure><a href="{stem}.svg"><img loading="lazy" src="{stem}.svg" alt="{text}"></a><figcaption><b>{number}</b> · sign {sign} · {abelian} Abelian · <a href="{stem}.dot">DOT</a></figcaption></figure>"#
            )?;
        }
        sections += "</div></section>\n";
    }
    let page = PAGE.replace("{cards}", &cards).replace("{sections}", &sections);
    let path = out.join("index.html");
    save(&path, &page.replace("{title}", &escape(&title)))?;
    Ok((path, total))
}

/// Writes both forms of a picture, and returns `stem`.
fn draw(out: &Path, stem: &str, picture: &Picture) -> Result<String> {
    save(&out.join(format!("{stem}.svg")), &picture.svg())?;
    save(&out.join(format!("{stem}.dot")), &picture.dot())?;
    Ok(stem.into())
}

fn save(path: &Path, text: &str) -> Result<()> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    let saved = folder.and_then(|()| fs::write(path, text));
    saved.with_context(|| format!("cannot write {}", path.display()))
}
