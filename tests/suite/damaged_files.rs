//! No damage to a scene, a model, the tweaks or the preferences makes the editor panic or hang.
//!
//! Each seed is one damaged file. They are tried in a second process, so that an abort, a hang and
//! a panic on any thread can all be seen, and are not confused with another test's.
//!
//! - `VANTAGE_DAMAGE_SECONDS=600` goes on with further seeds for that long.
//! - `VANTAGE_DAMAGE_SEED=1234` starts at that seed. A failure's file is kept, and its path printed.

mod damage;
mod trials;

use std::{
    env,
    io::{BufRead, BufReader},
    ops::Range,
    path::Path,
    process::{self, Command, Stdio},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};
use trials::{Bench, Outcome};

const USUAL_SEEDS: u64 = 200;
/// How many files one process tries.
const BATCH: u64 = 200;
const PATIENCE: Duration = Duration::from_secs(90);
/// Set for the second process, to the range of seeds that it is to try.
const WORK: &str = "VANTAGE_DAMAGE_WORK";
/// Starts each line that the second process means for the first.
const MARK: &str = "damage: ";

#[derive(Default)]
struct Tally {
    opened: u64,
    refused: u64,
    failures: Vec<String>,
}

#[test]
fn no_damaged_file_panics_or_hangs() {
    if let Ok(work) = env::var(WORK) {
        let (start, end) = work.split_once("..").unwrap();
        return try_seeds(start.parse().unwrap()..end.parse().unwrap());
    }
    let setting = |name| {
        env::var(name)
            .ok()
            .map(|text| text.parse::<u64>().expect(name))
    };
    let first = setting("VANTAGE_DAMAGE_SEED").unwrap_or(0);
    let until =
        Instant::now() + Duration::from_secs(setting("VANTAGE_DAMAGE_SECONDS").unwrap_or(0));
    let (mut tally, mut next) = (Tally::default(), first);
    while next < first + USUAL_SEEDS || Instant::now() < until {
        next = supervise(next..next + BATCH, &mut tally);
    }
    let Tally {
        opened,
        refused,
        failures,
    } = tally;
    let tried = next - first;
    println!(
        "Tried {tried} files: {opened} opened, {refused} were refused, {} failed.",
        failures.len()
    );
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(
        opened.min(refused) > tried / 5,
        "the damage is too mild or too harsh"
    );
}

/// Runs a second process up to its first failure, and returns the seed to go on from.
fn supervise(seeds: Range<u64>, tally: &mut Tally) -> u64 {
    let folder = tempfile::tempdir().unwrap();
    let mut worker = Command::new(env::current_exe().unwrap())
        .args([
            "--exact",
            "damaged_files::no_damaged_file_panics_or_hangs",
            "--nocapture",
        ])
        .env(WORK, format!("{seeds:?}"))
        .envs(["TMPDIR", "TMP"].map(|name| (name, folder.path())))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (output, (sender, lines)) = (worker.stdout.take().unwrap(), mpsc::channel());
    thread::spawn(move || {
        let mut lines = BufReader::new(output).lines().map_while(Result::ok);
        lines.try_for_each(|line| sender.send(line)).ok();
    });
    let (mut next, mut file, mut failure) = (seeds.start, None, None);
    while failure.is_none() {
        let line = match lines.recv_timeout(PATIENCE) {
            Ok(line) => line,
            Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => format!("{MARK}failed it hangs"),
        };
        let report = line.split_once(MARK).map_or("", |(_, report)| report);
        match report.split_once(' ').unwrap_or((report, "")) {
            ("trying", path) => (next, file) = (next + 1, Some(path.to_owned())),
            ("opened", _) => tally.opened += 1,
            ("refused", _) => tally.refused += 1,
            ("failed", why) => failure = Some(why.to_owned()),
            _ => {}
        }
    }
    if failure.is_some() {
        worker.kill().ok();
    }
    let status = worker.wait().unwrap();
    let failure = failure.or((!status.success()).then(|| format!("it ended with {status}")));
    let Some(file) = file else {
        panic!("no file was tried: {failure:?}")
    };
    if let Some(why) = failure {
        let kept =
            Path::new(env!("CARGO_TARGET_TMPDIR")).join(Path::new(&file).file_name().unwrap());
        std::fs::copy(&file, &kept).ok();
        (tally.failures).push(format!("Seed {}, {}: {why}", next - 1, kept.display()));
    }
    next
}

fn try_seeds(seeds: Range<u64>) {
    // The hook also hears of the panics that Bevy catches.
    std::panic::set_hook(Box::new(|panic| {
        println!("\n{MARK}failed {}", panic.to_string().replace('\n', " "));
        process::exit(1);
    }));
    let mut bench = Bench::new();
    for seed in seeds {
        let trial = bench.prepare(seed);
        println!("\n{MARK}trying {}", trial.evidence.display());
        match bench.run(&trial) {
            Outcome::Opened => println!("{MARK}opened"),
            Outcome::Refused => println!("{MARK}refused"),
        }
    }
    // The supervisor removes the files, once it has kept any that it needs.
    process::exit(0);
}
