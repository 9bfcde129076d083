//! Each name in `src/engine` still means something, in the Bevy and the libraries that are locked.

mod locked;

use crate::support::{Game, files::project_file, sources};
use bevy::{
    ecs::system::SystemIdMarker,
    prelude::*,
    reflect::{TypeInfo, Typed},
    render::sync_world::TemporaryRenderEntity,
};
use bevy_rapier2d::prelude::{NoUserData, RapierPhysicsPlugin};
use bevy_vantage::internals::engine::{
    self, bare_name, former, libraries, literals, ownership, prominence, reflection, rewinding,
    showing, systems, warnings,
};
use locked::{crates, has_warning, root_of_crate, source_of_crate};
use std::{
    any::{type_name, type_name_of_val},
    collections::BTreeSet,
};

#[derive(States, Reflect, Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Level;

/// What really exists.
#[derive(Default)]
struct Census {
    crates: BTreeSet<String>,
    /// The paths of registered types, components and resources.
    types: BTreeSet<String>,
    /// The fields of the engine's structs.
    fields: BTreeSet<String>,
    systems: BTreeSet<String>,
    assets: BTreeSet<String>,
}

impl Census {
    fn take() -> Self {
        let mut game = Game::with(|app| {
            app.add_plugins(RapierPhysicsPlugin::<NoUserData>::default())
                .add_plugins(avian3d::PhysicsPlugins::default())
                .add_plugins(bevy::audio::AudioPlugin::default())
                .init_state::<Level>();
        });
        let mut census = Self {
            crates: crates(),
            ..default()
        };
        let world = game.world_mut();
        // Nothing in an app without a renderer or a sound device brings these in.
        world.register_bundle::<(
            AudioPlayer,
            AudioSink,
            (
                bevy::light::Atmosphere,
                bevy::text::EditableText,
                bevy::ui::Pressed,
            ),
            bevy::pbr::deferred::PbrDeferredLightingDepthId,
            bevy::render::batching::NoAutomaticBatching,
            SpatialAudioSink,
            SystemIdMarker,
            TemporaryRenderEntity,
        )>();
        let components = world.components().iter_registered();
        census
            .types
            .extend(components.map(|info| info.name().to_string()));
        for registration in world.resource::<AppTypeRegistry>().read().iter() {
            let info = registration.type_info();
            census.types.insert(info.type_path().into());
            if let TypeInfo::Struct(fields) = info
                && engine::is_engine(info.type_path())
            {
                census
                    .fields
                    .extend(fields.field_names().iter().map(ToString::to_string));
            }
        }
        for (_, schedule) in world.resource::<Schedules>().iter() {
            let built = schedule.systems().into_iter().flatten();
            census
                .systems
                .extend(built.map(|(_, system)| system.name().to_string()));
        }
        crate::support::files::update_until(&mut game, |world| {
            world.resource::<Assets<Shader>>().len() > 20
        });
        let (server, shaders) = (
            game.resource::<AssetServer>(),
            game.resource::<Assets<Shader>>(),
        );
        census.assets.extend(
            shaders
                .ids()
                .filter_map(|id| Some(server.get_path(id)?.to_string())),
        );
        census
    }

    fn has_type(&self, test: impl Fn(&str) -> bool) -> bool {
        self.types.iter().any(|path| test(path))
    }

    fn has_engine_type(&self, name: &str) -> bool {
        self.has_type(|path| engine::is_engine(path) && bare_name(path) == name)
    }
}

fn has_variant<T: Typed>(name: &str) -> bool {
    T::type_info()
        .as_enum()
        .is_ok_and(|variants| variants.contains_variant(name))
}

#[derive(Default)]
struct Audit {
    checked: BTreeSet<&'static str>,
    failures: Vec<String>,
}

impl Audit {
    fn check(&mut self, claim: &str, lists: &[&[&'static str]], holds: impl Fn(&str) -> bool) {
        for name in lists.concat() {
            self.checked.insert(name);
            if !holds(name) {
                self.failures.push(format!("{name} is not {claim}"));
            }
        }
    }

    fn crates(&mut self, real: &Census) {
        self.check(
            "a crate",
            &[
                engine::ENGINE_CRATES,
                engine::EDITOR_CRATES,
                libraries::CARRIERS,
                systems::DISPENSABLE_CRATES,
                &Vec::from_iter(
                    systems::DUTIES
                        .iter()
                        .flat_map(|(_, crates)| crates.iter().copied()),
                ),
                &[engine::MATH_CRATE, showing::ECS_CRATE],
            ],
            |name| real.crates.contains(name),
        );
        self.check(
            "the start of a crate's name",
            &[libraries::PHYSICS_FAMILIES, libraries::NETWORK_FAMILIES],
            |start| real.crates.iter().any(|name| name.starts_with(start)),
        );
    }

    fn warnings(&mut self, real: &Census) {
        for (source, part) in warnings::ABOUT_THE_MACHINE {
            self.check("a crate", &[&[*source]], |name| real.crates.contains(name));
            if !part.is_empty() {
                self.check("in a warning of its crate", &[&[*part]], |part| {
                    has_warning(&source_of_crate(source), part)
                });
            }
        }
    }

    fn ownership(&mut self) {
        self.check("a file of cargo's", &[&[ownership::LOCK_FILE]], |name| {
            project_file(name).is_file()
        });
        // Most are not built with the tests.
        self.check(
            "a name apart from the engine's",
            &[ownership::WELL_KNOWN_LIBRARIES],
            |start| {
                !engine::ENGINE_CRATES
                    .iter()
                    .any(|name| name.starts_with(start))
            },
        );
    }

    fn reflection(&mut self, real: &Census) {
        use reflection::*;
        let parts = [Subcrate::Ecs, Subcrate::Reflect, Subcrate::State];
        self.check(
            "a crate",
            &[
                &parts.map(Subcrate::package),
                &[FACADE, FEATURE],
                REFLECTED_BY_FEATURE,
            ],
            |name| real.crates.contains(&name.replace('-', "_")),
        );
        self.check("how their names start", &[&["bevy_"]], |start| {
            parts
                .iter()
                .all(|it| it.package() == format!("{start}{}", it.module()))
        });
        // Each of these compiles only while the engine has it, and where the source is told to find it.
        macro_rules! in_preludes {
            ($($import:ident: $part:ident::$name:ident),*) => {$({
                #[expect(unused_imports)]
                use bevy::{prelude::$name as _, $part::prelude::$name as _};
                self.check("in a prelude", &[&[$import.name, PRELUDE]], |name| {
                    [stringify!($name), "prelude"].contains(&name) && $import.from.module() == stringify!($part)
                });
            })*};
        }
        in_preludes!(
            DERIVE: reflect::Reflect, DEFAULT: reflect::ReflectDefault,
            COMPONENT: ecs::ReflectComponent, RESOURCE: ecs::ReflectResource,
            STATE: state::ReflectState, MUTABLE_STATE: state::ReflectFreelyMutableState,
            STATE_METHODS: state::AppExtStates
        );
        macro_rules! traits {
            ($($name:ident),*) => { [$({ fn _exists<T: $name>() {} stringify!($name) }),*] };
        }
        use bevy::reflect::GetTypeRegistration;
        let traits = traits!(
            Asset,
            Component,
            ComputedStates,
            FromReflect,
            GetTypeRegistration,
            Resource,
            States,
            SubStates,
            TypePath,
            Typed
        );
        let roles = Vec::from_iter(ROLES.iter().map(|(name, _)| *name));
        self.check("a trait", &[&roles, FIELD_TRAITS, &[ASSET]], |name| {
            traits.contains(&name)
        });

        self.check("a reflected type", &[COMMON_TYPES], |name| {
            real.types.iter().any(|path| bare_name(path) == name)
        });

        #[derive(SubStates, Clone, Debug, Default, PartialEq, Eq, Hash)]
        #[source(Level = Level)]
        struct Part;
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        struct Computed;
        impl ComputedStates for Computed {
            type SourceStates = Level;
            fn compute(_: Level) -> Option<Self> {
                None
            }
        }
        let items = [
            type_name::<App>(),
            type_name::<bevy::ecs::entity::EntityCloner>(),
            type_name::<bevy::world_serialization::DynamicWorldBuilder>(),
            type_name_of_val(&App::register_type::<Level>),
            type_name_of_val(&App::register_type_state::<Level>),
            type_name_of_val(&App::register_type_mutable_state::<Level>),
            type_name_of_val(&App::init_state::<Level>),
            type_name_of_val(&App::insert_state::<Level>),
            type_name_of_val(&App::add_sub_state::<Part>),
            type_name_of_val(&App::add_computed_state::<Computed>),
            type_name_of_val(&<Level as Reflect>::as_any),
            type_name_of_val(&<Level as Reflect>::as_any_mut),
            type_name_of_val(&<Level as Reflect>::into_any),
            type_name::<DynamicWorld>(),
            type_name_of_val(&EntityCommands::clone_and_spawn),
            {
                let _exists = |mut it: EntityCommands| it.clone_and_spawn_with_opt_out(|_| {}).id();
                "clone_and_spawn_with_opt_out"
            },
        ];
        self.check(
            "an item of the engine",
            &[
                &[APP, REGISTER, REGISTER_STATE, REGISTER_MUTABLE_STATE],
                ADDS_STATE,
                SHADOWING_METHODS,
                TAKES_ALL_REFLECTED,
            ],
            |name| {
                items
                    .iter()
                    .any(|path| path.split([':', '<']).any(|word| word == name))
            },
        );
    }

    fn types(&mut self, real: &Census) {
        #[derive(Asset, bevy::render::render_resource::AsBindGroup, TypePath, Clone)]
        struct Plain {}
        impl UiMaterial for Plain {}

        self.check(
            "a type of the engine",
            &[
                engine::COMPUTED,
                engine::OWNED,
                engine::OWNED_BUT_STORED,
                engine::SCENE_RESOURCES,
                literals::WITHOUT_LITERAL,
                prominence::PLACEMENT,
                prominence::DEFINING,
                prominence::LAYOUT,
                rewinding::ALSO_REWOUND,
                rewinding::STATE_HOLDERS,
                rewinding::UNREFLECTED_IN_THE_ENGINE,
                rewinding::POINTER_STATE,
                showing::LUMEN_LIGHTS,
                &[systems::DEFAULT_GIZMO_GROUP, engine::PROPAGATOR],
            ],
            |name| real.has_engine_type(name),
        );
        let holders = [
            std::any::type_name::<MaterialNode<Plain>>(),
            std::any::type_name::<MeshMaterial2d<ColorMaterial>>(),
            std::any::type_name::<MeshMaterial3d<StandardMaterial>>(),
        ];
        self.check(
            "a holder of materials",
            &[showing::MATERIAL_HOLDERS],
            |name| holders.map(bare_name).contains(&name),
        );
        self.check(
            "the start of a type's path",
            &[
                engine::OWNED_MODULES,
                &[
                    engine::RENDER_LINK_MODULE,
                    rewinding::DEVICE_MODULE,
                    rewinding::MESSAGES,
                    literals::DIRECTION_MODULE,
                    showing::STATE_MODULE,
                    showing::STATE_RESOURCE,
                ],
            ],
            |start| real.has_type(|path| path.starts_with(start)),
        );
        self.check("a type's path", &[&[rewinding::REAL_CLOCK]], |path| {
            real.types.contains(path)
        });
        self.check(
            "part of the name of a type of the engine",
            &[&[engine::COMPUTED_PREFIX, showing::MATERIAL]],
            |part| real.has_type(|path| engine::is_engine(path) && bare_name(path).contains(part)),
        );
        self.check(
            "a field",
            &[
                showing::ANGLE_FIELDS,
                &[
                    showing::LUMEN_FIELD,
                    showing::LUX_FIELD,
                    showing::SCALE_FIELD,
                    showing::TRANSLATION_FIELD,
                ],
            ],
            |name| real.fields.contains(name),
        );
    }

    /// The compiler vouches for the functions that are named here.
    fn constructors(&mut self, real: &Census) {
        let new_name = Name::new;
        let _: Name = new_name("");
        self.check(
            "how a name is made",
            &[&[literals::NAME_CONSTRUCTOR]],
            |path| type_name_of_val(&new_name).contains(path),
        );
        self.check(
            "how a direction is made",
            &[&[literals::DIRECTION_CONSTRUCTOR]],
            |function| type_name_of_val(&Dir3::new_unchecked).ends_with(&format!("::{function}")),
        );
        let functions = [
            type_name_of_val(&Quat::from_xyzw),
            type_name_of_val(&Vec3::new),
            type_name_of_val(&Mat4::from_cols),
        ];
        for constructor in literals::MATH_CONSTRUCTORS {
            self.check(
                "part of a math type's name",
                &[&[constructor.family]],
                |part| real.has_type(|path| engine::is_math(path) && path.contains(part)),
            );
            self.check("a constructor", &[&[constructor.function]], |function| {
                functions.iter().any(|path| {
                    path.contains(constructor.family) && path.ends_with(&format!("::{function}"))
                })
            });
        }
    }

    fn systems_and_assets(&mut self, real: &Census) {
        let transition = OnTransition {
            exited: Level,
            entered: Level,
        };
        let schedules = [
            format!("{:?}", OnEnter(Level)),
            format!("{:?}", OnExit(Level)),
            format!("{transition:?}"),
        ];
        self.check(
            "the start of a schedule's name",
            &[systems::STATE_SCHEDULES],
            |start| schedules.iter().any(|name| name.starts_with(start)),
        );
        // This build lacks the feature that has it.
        self.check("a struct of the ECS", &[&[systems::HOT_PATCHES]], |name| {
            root_of_crate(showing::ECS_CRATE).contains(&format!("pub struct {name};"))
        });
        self.check("a system", &[systems::SIGHTED_SYSTEMS], |name| {
            real.systems.contains(name)
        });
        self.check(
            "the start of a system's name",
            &[systems::GIZMO_MESHERS, rewinding::HELD_IN_THE_PAST],
            |start| real.systems.iter().any(|name| name.starts_with(start)),
        );
        self.check(
            "the start of an asset's path",
            &[&[showing::BUILT_IN_ASSETS]],
            |start| real.assets.iter().any(|path| path.starts_with(start)),
        );
    }

    fn physics(&mut self, real: &Census) {
        let has = |family: &str, name: &str| {
            real.has_type(|path| path.starts_with(family) && bare_name(path) == name)
        };
        for switch in libraries::SWITCHES {
            self.check("its type's name in words", &[&[switch.noun]], |noun| {
                noun.replace(' ', "").eq_ignore_ascii_case(switch.thing)
            });
            self.check("a type of both", &[&[switch.thing, switch.off]], |name| {
                has(libraries::RAPIER, name) && has(libraries::AVIAN, name)
            });
        }
        self.check("a type of avian's", &[&[libraries::COLLIDER_BOX]], |name| {
            has(libraries::AVIAN, name)
        });
        self.check(
            "a type of either",
            &[rewinding::UNREFLECTED_IN_PHYSICS],
            |name| has(libraries::RAPIER, name) || has(libraries::AVIAN, name),
        );
        self.check("a type of avian", &[rewinding::AVIAN_BOOKKEEPING], |name| {
            has(libraries::AVIAN, name)
        });
        self.check(
            "the end of a type of avian",
            &[&[rewinding::AVIAN_TIMINGS_SUFFIX]],
            |end| real.has_type(|path| path.starts_with(libraries::AVIAN) && path.ends_with(end)),
        );
        self.check(
            "the end of a type of rapier",
            &[&[libraries::TIE_SUFFIX]],
            |_| real.has_type(libraries::is_tie),
        );
    }

    /// An old name that came back into use would be migrated wrongly.
    fn former_names(&mut self, real: &Census) {
        let [parent, former_parent] = former::PARENT_LINKS;
        let olds = |table: &[former::Renamed]| Vec::from_iter(table.iter().map(|each| each.old));
        let news = |table: &[former::Renamed]| Vec::from_iter(table.iter().map(|each| each.new));
        self.check("a former crate", &[engine::FORMER_CRATES], |name| {
            !engine::is_engine(name)
        });
        self.check(
            "a former type",
            &[
                &olds(former::RENAMED_TYPES),
                former::FORMERLY_COMPUTED,
                &[former_parent, former::STALE_LINK],
            ],
            |name| !real.has_engine_type(name),
        );
        self.check(
            "a type of the engine",
            &[
                &news(former::RENAMED_TYPES),
                &olds(former::RENAMED_RESOURCES),
                &[parent, former::CHILDREN_LINK],
            ],
            |name| real.has_engine_type(name),
        );
        self.check(
            "a type's path",
            &[&news(former::RENAMED_RESOURCES)],
            |path| real.types.contains(path),
        );
        self.check("a field", &[&news(former::RENAMED_FIELDS)], |name| {
            real.fields.contains(name)
        });
        self.check("a former field", &[&olds(former::RENAMED_FIELDS)], |name| {
            !real.fields.contains(name)
        });
        self.check(
            "a colour space",
            &[&news(former::COLOR_SPACES)],
            has_variant::<Color>,
        );
        self.check(
            "a former colour space",
            &[&olds(former::COLOR_SPACES)],
            |name| !has_variant::<Color>(name) || former::present_color_space(name) == Some(name),
        );
        self.check(
            "a visibility",
            &[&[former::SHOWN, former::HIDDEN]],
            has_variant::<Visibility>,
        );
        self.check("a former field", &[&[former::VISIBILITY_FIELD]], |_| {
            Visibility::type_info().as_struct().is_err()
        });
        self.check("a variant", &[&news(former::RENAMED_VARIANTS)], |name| {
            has_variant::<InlineDirection>(name) || has_variant::<Val>(name)
        });
        self.check(
            "a former variant",
            &[&olds(former::RENAMED_VARIANTS), &[former::WEAK_HANDLE]],
            |name| {
                !has_variant::<InlineDirection>(name)
                    && !has_variant::<Val>(name)
                    && !has_variant::<Handle<Image>>(name)
            },
        );
    }

    fn former_shapes(&mut self, real: &Census) {
        let [layout, layout_field] = former::LAYOUT_RESULT;
        let mut types = vec![former::ONE_FOR_ALL_SIDES, former::NOW_A_LIST, layout];
        for wrapped in former::WRAPPED {
            types.push(wrapped.within);
            self.check("a variant", &[&[wrapped.variant]], |name| {
                has_variant::<FontSize>(name) || has_variant::<FontSource>(name)
            });
        }
        for absorbed in former::ABSORBED {
            types.extend([absorbed.component, absorbed.into]);
            self.check("a field", &[&[absorbed.field]], |name| {
                real.fields.contains(name)
            });
        }
        self.check("a type of the engine", &[&types], |name| {
            real.has_engine_type(name)
        });
        self.check("a former field", &[&[layout_field]], |name| {
            Node::default().reflect_path(name).is_err()
        });
    }
}

#[test]
fn each_name_still_resolves() {
    let (real, mut audit) = (Census::take(), Audit::default());
    audit.crates(&real);
    audit.warnings(&real);
    audit.ownership();
    audit.reflection(&real);
    audit.types(&real);
    audit.constructors(&real);
    audit.systems_and_assets(&real);
    audit.physics(&real);
    audit.former_names(&real);
    audit.former_shapes(&real);
    assert_eq!(audit.failures, [""; 0]);

    let written: Vec<_> = sources::under("src/engine")
        .iter()
        .flat_map(sources::Source::strings)
        .collect();
    assert!(written.len() >= audit.checked.len());
    let is_name = |text: &&String| text.contains(char::is_lowercase) && *text != "editor";
    let unchecked = written
        .iter()
        .filter(is_name)
        .filter(|name| !audit.checked.contains(name.as_str()));
    assert_eq!(Vec::from_iter(unchecked), [""; 0], "add these to the audit");
}

#[test]
fn no_other_module_spells_the_path_of_a_type_or_system() {
    let is_foreign = |text: &String| {
        let name = engine::crate_of(text);
        text.starts_with(name)
            && !text.contains(' ')
            && (engine::is_any_engine(name)
                || engine::is_math(name)
                || engine::EDITOR_CRATES.contains(&name)
                || libraries::is_physics(name)
                || libraries::is_network(name))
    };
    let sources = sources::under("src");
    let others = sources
        .iter()
        .filter(|source| !matches!(source.module[0].as_str(), "engine" | "bin"));
    let found: Vec<_> = others
        .flat_map(|source| {
            source
                .strings()
                .into_iter()
                .filter(is_foreign)
                .map(|text| format!("{}: {text}", source.module.join("/")))
        })
        .collect();
    assert_eq!(found, [""; 0]);
}

#[test]
fn the_list_of_engine_crates_is_exact() {
    let lock = include_str!("../../Cargo.lock");
    let packages = lock
        .split("[[package]]")
        .filter(|package| package.contains("\nversion = \"0.19."));
    let names = packages.filter_map(|package| package.split('"').nth(1));
    let engine_crates: Vec<_> = names
        .filter(|name| name.starts_with("bevy_") && !name.ends_with("_macros"))
        .collect();
    assert!(engine_crates.len() > 40);
    let for_macros = [
        "bevy_macro_utils",
        "bevy_reflect_derive",
        "bevy_encase_derive",
        "bevy_ecs_macro_logic",
    ];
    for name in engine_crates
        .into_iter()
        .filter(|name| !for_macros.contains(name))
    {
        assert!(engine::ENGINE_CRATES.contains(&name), "{name} is missing");
    }
    assert!(engine::ENGINE_CRATES.is_sorted());
    assert!(
        engine::is_engine("Pipe(bevy_ui::a, game::b)") && engine::is_engine("<bevy_ui::A as B>::c")
    );
    assert!(
        engine::is_game_or_library("bevy_jam_entry::player::walk")
            && engine::is_game_or_library("bevy_ui_extras::a")
    );
}
