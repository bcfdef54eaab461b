//! Builds and starts the Maven project in `xtask/java`, which serves Jackson and fastjson2 over a pipe.
//!
//! The xtask includes this file too. Making it a separate, unpublished crate would break `cargo package`.

use anyhow::{Context, Result, ensure};
use std::io::{BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

const INSTALL: &str =
    "install a JDK, 17 or later, and Maven (on Debian: apt install default-jdk-headless maven)";

/// The peer and its libraries.
const CLASS_PATH: [&str; 2] = ["target/classes", "target/dependency/*"];

fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../xtask/java")
}

/// Compiles a Maven project, and downloads any missing libraries.
pub fn maven(project: &Path, options: &[&str]) -> Result<()> {
    let mut maven = Command::new(if cfg!(windows) { "mvn.cmd" } else { "mvn" });
    maven.current_dir(project).args(["--quiet", "--batch-mode"]).args(options);
    let built = maven.args(["compile", "dependency:copy-dependencies"]).output();
    let built = built.with_context(|| format!("Maven cannot be run; {INSTALL}"))?;
    let said = String::from_utf8_lossy(&[built.stdout, built.stderr].concat()).into_owned();
    ensure!(built.status.success(), "Maven failed; {INSTALL}\n{said}");
    Ok(())
}

/// Builds the peer, and returns the names and versions of its libraries.
pub fn build() -> Result<String> {
    maven(&project(), &[])?;
    let jars = project().join("target/dependency").read_dir()?;
    let name =
        |jar: std::fs::DirEntry| jar.path().file_stem().unwrap_or_default().display().to_string();
    Ok(jars.map(|jar| jar.map(name)).collect::<Result<Vec<_>, _>>()?.join(", "))
}

/// A running JVM.
#[derive(Debug)]
pub struct Java {
    child: Child,
    requests: ChildStdin,
    answers: BufReader<ChildStdout>,
}

impl Java {
    /// Starts the peer that [`build`] compiled, with these options for the JVM.
    pub fn start(jvm_options: &[&str]) -> Result<Self> {
        Self::start_on(&CLASS_PATH, jvm_options)
    }

    /// Starts the peer on one of the older versions of fastjson2 that the Maven project lists.
    #[allow(dead_code, reason = "only the xtask needs it")]
    pub fn start_with_fastjson2(version: &str) -> Result<Self> {
        // If two jars have the same class, the first one on the class path wins.
        let jar = format!("target/old/fastjson2-{version}.jar");
        let mut java = Self::start_on(&[&jar, CLASS_PATH[0], CLASS_PATH[1]], &[])?;
        let loaded = String::from_utf8(java.ask("fj2-jar", "", &[])?)?;
        ensure!(loaded.ends_with(&jar), "Java loaded {loaded}, not {jar}");
        Ok(java)
    }

    fn start_on(class_path: &[&str], jvm_options: &[&str]) -> Result<Self> {
        let classes = std::env::join_paths(class_path.iter().map(|part| project().join(part)))?;
        let mut java = Command::new("java");
        java.args(jvm_options).args(["-Duser.timezone=UTC", "-cp"]).arg(classes).arg("bjson.Peer");
        let started = java.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = started.with_context(|| format!("Java cannot be run; {INSTALL}"))?;
        let (requests, answers) =
            child.stdin.take().zip(child.stdout.take()).context("Java has no pipes")?;
        Ok(Self { child, requests, answers: BufReader::new(answers) })
    }

    /// Sends a request. The inner result is the answer, or the exception that Java threw.
    pub fn try_ask(
        &mut self,
        operation: &str,
        options: &str,
        data: &[u8],
    ) -> Result<Result<Vec<u8>, String>> {
        let fields = [operation.as_bytes(), options.as_bytes(), data];
        let request =
            fields.map(|field| [&(field.len() as u32).to_be_bytes(), field].concat()).concat();
        self.requests.write_all(&request).context("Java has stopped")?;
        let (status, data) = (self.field()?, self.field()?);
        Ok(if status == b"ok" { Ok(data) } else { Err(String::from_utf8_lossy(&data).into()) })
    }

    /// Sends a request, and treats an exception in Java as an error.
    pub fn ask(&mut self, operation: &str, options: &str, data: &[u8]) -> Result<Vec<u8>> {
        self.try_ask(operation, options, data)?
            .map_err(|thrown| anyhow::anyhow!("{operation} in Java: {thrown}"))
    }

    fn field(&mut self) -> Result<Vec<u8>> {
        let mut len = [0; 4];
        self.answers.read_exact(&mut len).context("Java has stopped")?;
        let mut field = vec![0; u32::from_be_bytes(len) as usize];
        Ok(self.answers.read_exact(&mut field).map(|()| field)?)
    }
}

impl Drop for Java {
    fn drop(&mut self) {
        // This fails only if the JVM has already stopped.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
