use super::{Args, Reproduction};

pub(super) fn run(_: &Args) -> anyhow::Result<Reproduction> {
    anyhow::bail!("not built yet")
}
