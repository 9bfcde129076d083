//! Splitting a file's text into a document.

use super::{
    comments::{Comment, Comments, Place},
    document::{
        Document, EMBEDDED_ASSETS, Entry, FORMAT_VERSION, FileEntity, LARGEST_FILE, PartEdit,
        StoredAsset, TRAILER_MARK, TRAILER_TITLES, VERSION_LINE,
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
        super::kind::expect_scene(bytes)?;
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
        let is_legacy = parser.peek() == Some('[');
        document.comments.take(&mut parser, || Place::Above);
        if is_legacy {
            document.entities = legacy::read_entities(&mut parser)?;
        } else {
            document.read_sections(&mut parser)?;
        }
        let trailer = parser.rest();
        parser.end()?;
        document.comments.take(&mut parser, || Place::AtTheEnd);
        document.comments.0.retain(|comment| match comment.place {
            Place::Above => !comment.text.starts_with(VERSION_LINE),
            Place::AtTheEnd => {
                !comment.text.starts_with(TRAILER_MARK) && !TRAILER_TITLES.contains(&&*comment.text)
            }
            _ => true,
        });
        document.read_trailer(&text, trailer)?;
        regroup::update(&mut document);
        links::resolve(&mut document);
        Ok(document)
    }

    fn read_sections(&mut self, parser: &mut Parser) -> Result<(), SceneError> {
        let mut has_entities = false;
        parser.fields(|parser, section| match section {
            "resources" => self.read_resources(parser),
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

    fn read_resources(&mut self, parser: &mut Parser) -> Result<(), SceneError> {
        let assets = &mut self.assets;
        let mut resources =
            entries(parser, &mut self.comments, |parser, type_path| {
                match type_path == EMBEDDED_ASSETS {
                    true => read_assets(parser, assets).map(|()| ""),
                    false => parser.skip(),
                }
            })?;
        resources.retain(|entry| entry.type_path != EMBEDDED_ASSETS);
        self.resources.extend(resources);
        Ok(())
    }

    fn read_entities(&mut self, parser: &mut Parser) -> Result<(), SceneError> {
        let finish_last = |entities: &mut Vec<FileEntity>, parser: &mut Parser| {
            if let Some(last) = entities.last_mut() {
                last.comments.take_trailing(parser, || Place::Above);
            }
        };
        parser.each(['{', '}'], |parser| {
            finish_last(&mut self.entities, parser);
            let mut entity = FileEntity {
                id: parser.id()?,
                ..default()
            };
            parser.expect(':')?;
            parser.fields(|parser, field| match field {
                "components" => {
                    entity.comments.take(parser, || Place::Above);
                    entries(parser, &mut entity.comments, |parser, _| parser.skip()).map(
                        |components| match entity.components.is_empty() {
                            true => entity.components = components,
                            false => entity.components.extend(components),
                        },
                    )
                }
                other => Err(parser.error(format!("an entity has `components`, not `{other}`"))),
            })?;
            entity.comments.take(parser, || Place::AfterEntries);
            self.entities.push(entity);
            Ok(())
        })?;
        finish_last(&mut self.entities, parser);
        self.comments.take(parser, || Place::AfterEntities);
        Ok(())
    }

    fn read_trailer(&mut self, whole: &str, trailer: &str) -> Result<(), SceneError> {
        if !trailer.lines().any(|line| line.starts_with(TRAILER_MARK)) {
            return Ok(());
        }
        // Blanked rather than cut, so that an error still gives the file's line and column.
        let mut text = "\n".repeat(whole.matches('\n').count() - trailer.matches('\n').count());
        for line in trailer.split('\n') {
            text.extend(line.strip_prefix(TRAILER_MARK).into_iter().chain(["\n"]));
        }
        let mut parser = Parser::new(&text);
        parser.each(['[', ']'], |parser| self.read_trailer_item(parser))?;
        parser.end()?;
        self.comments.take(&mut parser, || Place::AtTheEnd);
        Ok(())
    }

    fn read_trailer_item(&mut self, parser: &mut Parser) -> Result<(), SceneError> {
        let (mut edit, mut image, mut settings) = (PartEdit::default(), None, None);
        parser.fields(|parser, field| {
            edit.comments.take(parser, || Place::Above);
            match field {
                "model" => parser.id().map(|id| edit.model = id),
                "part" => parser.string().map(|part| edit.part = part),
                "id" => parser.id().map(|id| edit.id = Some(id)),
                "image" => parser.string().map(|path| image = Some(path)),
                "settings" => parser.skip().map(|text| settings = Some(text)),
                "components" => entries(parser, &mut edit.comments, |parser, _| parser.skip())
                    .map(|components| edit.components = components),
                "without" => parser.each(['[', ']'], |parser| {
                    parser.string().map(|path| edit.without.push(path))
                }),
                "children" => parser.each(['[', ']'], |parser| {
                    parser.id().map(|id| edit.children.push(id))
                }),
                "deleted" => parser.skip().map(|flag| edit.is_deleted = flag == "true"),
                other => Err(parser.error(format!("an edit of a model has no `{other}`"))),
            }
        })?;
        match (image, settings) {
            (None, None) => self.model_edits.push(edit),
            (Some(image), Some(settings)) => {
                self.image_settings.insert(image, settings.into());
                let comments = edit.comments.0.into_iter();
                self.comments.0.extend(comments.map(|comment| Comment {
                    place: Place::AtTheEnd,
                    ..comment
                }));
            }
            _ => return Err(parser.error("`image` and `settings` go together")),
        }
        Ok(())
    }
}

fn read_assets(parser: &mut Parser, assets: &mut Vec<StoredAsset>) -> Result<(), SceneError> {
    parser.each(['{', '}'], |parser| {
        let id = key(parser)?
            .parse()
            .map_err(|_| parser.error("an embedded asset's key must be a UUID"))?;
        let mut comments = Comments::default();
        comments.take(parser, || Place::Above);
        assets.push(StoredAsset {
            id,
            entries: entries(parser, &mut comments, |parser, _| parser.skip())?,
            comments,
        });
        Ok(())
    })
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

/// A map from type paths to values, each of which `value` passes over.
fn entries<'t>(
    parser: &mut Parser<'t>,
    comments: &mut Comments,
    mut value: impl FnMut(&mut Parser<'t>, &str) -> Result<&'t str, SceneError>,
) -> Result<Vec<Entry>, SceneError> {
    let mut entries = Vec::<Entry>::new();
    let last = |entries: &[Entry]| {
        (entries.last()).map_or(Place::Above, |last| {
            Place::AtEntry(last.type_path.to_string())
        })
    };
    parser.each(['{', '}'], |parser| {
        comments.take_trailing(parser, || last(&entries));
        let type_path = key(parser)?;
        parser.peek();
        comments.take(parser, || Place::AtEntry(type_path.clone()));
        let text = value(parser, &type_path)?.into();
        comments.take(parser, || Place::InEntry(type_path.clone()));
        entries.push(Entry {
            type_path: type_path.into(),
            text,
        });
        Ok(())
    })?;
    comments.take_trailing(parser, || last(&entries));
    comments.take(parser, || Place::AfterEntries);
    entries.shrink_to_fit();
    Ok(entries)
}
