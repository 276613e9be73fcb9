/// Not built yet
#[derive(clap::Args)]
pub(crate) struct Args {}

pub(crate) fn run(_: &Args) -> anyhow::Result<()> {
    anyhow::bail!("not built yet")
}

#[allow(dead_code)]
pub(crate) fn demo(_: &mut super::demo::Demo) -> anyhow::Result<()> {
    Ok(())
}
