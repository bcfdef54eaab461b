//! Builds, starts and stops the Dubbo provider in `xtask/java/provider`.
//!
//! Dubbo may listen on every interface, and it deserializes whatever it is sent. The provider
//! therefore runs only in a network namespace that has nothing but a loopback interface.

use anyhow::{Context, Result, ensure};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::{fs, sync::mpsc, thread, time::Duration};

/// This environment variable is set in the copy of this program that runs in the namespace.
const IS_ISOLATED: &str = "BJSON_XTASK_ISOLATED";
/// Dubbo replaces the name `localhost`, and any address that starts with `127.`, with 0.0.0.0.
const HOST: &str = "provider.test";
const START_TIMEOUT: Duration = Duration::from_secs(180);

fn project() -> PathBuf {
    crate::root().join("xtask/java/provider")
}

pub fn is_isolated() -> bool {
    std::env::var_os(IS_ISOLATED).is_some()
}

/// Compiles the provider for a version of Dubbo, and fetches that version's libraries.
pub fn build(version: &str) -> Result<()> {
    crate::java::maven(&project(), &[&format!("-Ddubbo.version={version}")])
}

/// Runs this program with these arguments in a new network namespace.
pub fn run_isolated(arguments: &[&str]) -> Result<()> {
    let mut unshare = Command::new("unshare");
    unshare.args(["--map-root-user", "--net"]).arg(std::env::current_exe()?).args(arguments);
    let status = unshare.env(IS_ISOLATED, "1").status();
    let status =
        status.context("the providers need Linux, with the commands unshare, ip and ss")?;
    ensure!(status.success(), "the run in a network namespace failed");
    Ok(())
}

/// Runs a command and returns the lines that it prints.
fn lines_of(program: &str, arguments: &[&str]) -> Result<Vec<String>> {
    let output = Command::new(program).args(arguments).output();
    let output = output.with_context(|| format!("cannot run {program}"))?;
    ensure!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?.lines().map(String::from).collect())
}

/// Checks that this namespace has only a loopback interface, and brings it up.
fn use_only_loopback() -> Result<()> {
    let links = lines_of("ip", &["-brief", "link"])?;
    ensure!(
        matches!(&links[..], [only] if only.starts_with("lo ")),
        "the network namespace has more than loopback: {links:?}"
    );
    lines_of("ip", &["link", "set", "lo", "up"]).map(drop)
}

/// Returns the local addresses of all listening TCP and UDP sockets in this namespace.
fn listeners() -> Result<Vec<String>> {
    let sockets = lines_of("ss", &["--listening", "--tcp", "--udp", "--numeric", "--no-header"])?;
    Ok(sockets.iter().filter_map(|line| line.split_whitespace().nth(4)).map(String::from).collect())
}

/// A running provider. It is killed when it is dropped.
pub struct Provider {
    child: Child,
    pub address: String,
    /// Its home folder, where Dubbo keeps caches.
    _home: tempfile::TempDir,
}

impl Provider {
    /// Starts the provider that [`build`] compiled, and checks that it listens only on its own
    /// port.
    pub fn start(version: &str, port: u16) -> Result<Self> {
        use_only_loopback()?;
        let before = listeners()?;
        let home = tempfile::tempdir()?;
        let (hosts, log) = (home.path().join("hosts"), home.path().join("log"));
        let machine = fs::read_to_string("/proc/sys/kernel/hostname")?;
        fs::write(&hosts, format!("127.0.0.1 {HOST} localhost {machine}"))?;
        let target = project().join("target").join(version);
        let classes = std::env::join_paths([target.join("classes"), target.join("dependency/*")])?;
        let mut child = Command::new("java")
            .arg(format!("-Djdk.net.hosts.file={}", hosts.display()))
            .arg(format!("-Duser.home={}", home.path().display()))
            .args(["-Djava.net.preferIPv4Stack=true", "-XX:TieredStopAtLevel=1", "-cp"])
            .arg(classes)
            .args(["com.example.Provider", HOST, &port.to_string()])
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(fs::File::create(&log)?)
            .spawn()
            .context("cannot run Java")?;
        let output = child.stdout.take();
        let provider = Self { child, address: format!("127.0.0.1:{port}"), _home: home };

        let lines = BufReader::new(output.context("Java has no pipe")?).lines();
        let (ready, is_ready) = mpsc::channel();
        // The thread reads to the end, so that the provider never blocks on a full pipe.
        thread::spawn(move || {
            lines
                .map_while(Result::ok)
                .filter(|line| line == "ready")
                .try_for_each(|_| ready.send(()))
        });
        is_ready.recv_timeout(START_TIMEOUT).with_context(|| {
            format!(
                "Dubbo {version} did not start: {}",
                fs::read_to_string(log).unwrap_or_default()
            )
        })?;
        let mut added = listeners()?;
        added.retain(|address| !before.contains(address));
        ensure!(added == [&*provider.address], "Dubbo {version} listens on {added:?}");
        println!("Dubbo {version} is process {}, and listens on {added:?}", provider.child.id());
        Ok(provider)
    }

    /// Asks the provider to shut down gracefully, as an operator would.
    pub fn terminate(&self) -> Result<()> {
        crate::succeed(Command::new("sh").arg("-c").arg(format!("kill {}", self.child.id())))
    }
}

impl Drop for Provider {
    fn drop(&mut self) {
        // It may have stopped already, in which case there is nothing to do.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
