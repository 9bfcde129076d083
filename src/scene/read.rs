//! Splitting a file's text into a document.

use super::{
    document::{
        Document, EMBEDDED_ASSETS, Entry, FORMAT_VERSION, FileEntity, LARGEST_FILE,
        MODEL_EDIT_MARK, PartEdit, VERSION_LINE,
    },
    error::SceneError,
    legacy, links, regroup,
    syntax::Parser,
};
use bevy::prelude::*;
use ron::extensions::Extensions;

impl Document {
    pub fn read(bytes: &[u8]) -> Result<Self, SceneError> {
        if bytes.len() as u64 > LARGEST_FILE {
            return Err(SceneError::TooLarge);
        }
        let mut text = crate::text::decode(bytes);
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n").into();
        }
        check_version(&text)?;
        let mut parser = Parser::new(&text);
        let mut document = Self {
            extensions: extensions(&mut parser)?,
            ..default()
        };
        if parser.peek() == Some('[') {
            document.entities = legacy::read_entities(&mut parser)?;
        } else {
            document.read_sections(&mut parser)?;
        }
        let trailer = parser.rest();
        parser.end()?;
        document.read_model_edits(&text, trailer)?;
        regroup::update(&mut document);
        links::resolve(&mut document);
        Ok(document)
    }

    fn read_sections(&mut self, parser: &mut Parser) -> Result<(), SceneError> {
        let mut has_entities = false;
        parser.fields(|parser, section| match section {
            "resources" => parser.each(['{', '}'], |parser| {
                let type_path = key(parser)?;
                match type_path == EMBEDDED_ASSETS {
                    true => self.read_assets(parser),
                    false => parser.skip().map(|text| {
                        self.resources.push(Entry {
                            type_path,
                            text: text.into(),
                        })
                    }),
                }
            }),
            "entities" => {
                has_entities = true;
                self.read_entities(parser)
            }
            other => Err(parser.error(format!(
                "a scene has `resources` and `entities`, not `{other}`"
            ))),
        })?;
        has_entities
            .then_some(())
            .ok_or_else(|| parser.error("a scene needs `entities`"))
    }

    fn read_entities(&mut self, parser: &mut Parser) -> Result<(), SceneError> {
        parser.each(['{', '}'], |parser| {
            let mut entity = FileEntity {
                id: parser.id()?,
                ..default()
            };
            parser.expect(':')?;
            parser.fields(|parser, field| match field {
                "components" => {
                    entries(parser).map(|components| entity.components.extend(components))
                }
                other => Err(parser.error(format!("an entity has `components`, not `{other}`"))),
            })?;
            self.entities.push(entity);
            Ok(())
        })
    }

    fn read_assets(&mut self, parser: &mut Parser) -> Result<(), SceneError> {
        parser.each(['{', '}'], |parser| {
            let id = key(parser)?
                .parse()
                .map_err(|_| parser.error("an embedded asset's key must be a UUID"))?;
            entries(parser).map(|asset| self.assets.push((id, asset)))
        })
    }

    fn read_model_edits(&mut self, whole: &str, trailer: &str) -> Result<(), SceneError> {
        if !trailer
            .lines()
            .any(|line| line.starts_with(MODEL_EDIT_MARK))
        {
            return Ok(());
        }
        // Blanked rather than cut, so that an error still gives the file's line and column.
        let mut text = "\n".repeat(whole.matches('\n').count() - trailer.matches('\n').count());
        for line in trailer.split('\n') {
            text.extend(line.strip_prefix(MODEL_EDIT_MARK).into_iter().chain(["\n"]));
        }
        let mut parser = Parser::new(&text);
        parser.each(['[', ']'], |parser| {
            let mut edit = PartEdit::default();
            parser.fields(|parser, field| match field {
                "model" => parser.id().map(|id| edit.model = id),
                "part" => parser.string().map(|part| edit.part = part),
                "components" => entries(parser).map(|components| edit.components = components),
                "without" => parser.each(['[', ']'], |parser| {
                    parser.string().map(|path| edit.without.push(path))
                }),
                "children" => parser.each(['[', ']'], |parser| {
                    parser.id().map(|id| edit.children.push(id))
                }),
                "deleted" => parser.skip().map(|flag| edit.is_deleted = flag == "true"),
                other => Err(parser.error(format!("an edit of a model has no `{other}`"))),
            })?;
            self.model_edits.push(edit);
            Ok(())
        })?;
        parser.end()
    }
}

fn check_version(text: &str) -> Result<(), SceneError> {
    let comments = text
        .lines()
        .map(str::trim)
        .take_while(|line| line.is_empty() || line.starts_with("//"));
    let mut versions = comments.filter_map(|line| line.strip_prefix(VERSION_LINE));
    let digits = versions
        .next()
        .and_then(|rest| rest.split(|c: char| !c.is_ascii_digit()).next());
    match digits
        .filter(|digits| !digits.is_empty())
        .map(|digits| digits.parse().unwrap_or(u64::MAX))
    {
        Some(version) if version > FORMAT_VERSION => Err(SceneError::NewerFormat(version)),
        _ => Ok(()),
    }
}

fn extensions(parser: &mut Parser) -> Result<Extensions, SceneError> {
    let reader = ron::Deserializer::from_str(parser.attributes()?)
        .map_err(|error| parser.error(error.code.to_string()))?;
    // That one only forbids what would be clear without it.
    Ok(reader.extensions() - Extensions::EXPLICIT_STRUCT_NAMES)
}

fn key(parser: &mut Parser) -> Result<String, SceneError> {
    let key = parser.string()?;
    parser.expect(':').map(|()| key)
}

fn entries(parser: &mut Parser) -> Result<Vec<Entry>, SceneError> {
    let mut entries = Vec::new();
    parser.each(['{', '}'], |parser| {
        let type_path = key(parser)?;
        parser.skip().map(|text| {
            entries.push(Entry {
                type_path,
                text: text.into(),
            })
        })
    })?;
    Ok(entries)
}
