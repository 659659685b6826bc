//! The platforms that a case may have to skip, and the cases that any of them skips because of what they use.
//!
//! The shell and its tools are always the runner's own. Only rawk is built for another platform, and may be emulated.

use std::env;
use std::sync::LazyLock;

/// One property of the rawk under test. An ARM build under qemu has two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Platform {
    Arm,
    Musl,
    Macos,
    Windows,
    Qemu,
    Wine,
}

use Platform::*;

/// A case whose command has one of these texts is left out on these platforms, for this reason.
const RULES: &[(&[Platform], &[&str], &str)] = &[
    (&[Musl, Macos, Windows], &["localedef"], "it needs the locales of glibc"),
    (&[Qemu, Macos, Windows], &["strace"], "it needs strace, which sees only native Linux system calls"),
    (
        &[Qemu, Macos],
        &["ulimit -v", "ulimit -d"],
        "it limits memory, which qemu itself needs and macOS does not enforce",
    ),
    (
        &[Macos, Windows],
        &["/proc/", "/dev/full", "setfacl", "setfattr", "setpriv"],
        "it needs the files or tools of Linux",
    ),
    (&[Windows], &["ulimit", "mkfifo", "chmod", "kill ", "tmux", "ln -s"], "it needs Unix's limits, files or signals"),
    (&[Windows], &["/dev/fd/", ">&-", "<&-"], "it needs Unix's file descriptors"),
];

impl Platform {
    pub fn from_name(name: &str) -> Option<Platform> {
        match name {
            "arm" => Some(Arm),
            "musl" => Some(Musl),
            "macos" => Some(Macos),
            "windows" => Some(Windows),
            "qemu" => Some(Qemu),
            "wine" => Some(Wine),
            _ => None,
        }
    }

    /// Whether `RAWK_TEST_PLATFORM` names this, or without that variable, whether the tests were built for it.
    pub fn is_tested(self) -> bool {
        static TESTED: LazyLock<Vec<Platform>> = LazyLock::new(|| {
            if let Ok(names) = env::var("RAWK_TEST_PLATFORM") {
                let parse = |name| Platform::from_name(name).unwrap_or_else(|| panic!("there is no platform `{name}`"));
                return names.split_whitespace().map(parse).collect();
            }
            let built = [
                (Arm, cfg!(target_arch = "aarch64")),
                (Musl, cfg!(target_env = "musl")),
                (Macos, cfg!(target_os = "macos")),
                (Windows, cfg!(windows)),
            ];
            built.into_iter().filter(|(_, is_built)| *is_built).map(|(platform, _)| platform).collect()
        });
        TESTED.contains(&self)
    }
}

/// Why a command cannot run on the platform under test, if its text shows that.
pub fn obstacle(command: &str) -> Option<&'static str> {
    let applies = |platforms: &[Platform], texts: &[&str]| {
        platforms.iter().any(|platform| platform.is_tested()) && texts.iter().any(|text| command.contains(text))
    };
    RULES.iter().find(|(platforms, texts, _)| applies(platforms, texts)).map(|(.., reason)| *reason)
}
