//! Times every workload alone: `cargo bench -p adstat-benches -- [FILTER]`.

use std::cell::LazyCell;
use std::time::Duration;

use adstat_benches::{KERNELS, use_one_thread};
use criterion::{Criterion, SamplingMode};

fn main() -> anyhow::Result<()> {
    use_one_thread()?;
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    for kernel in KERNELS {
        let mut group = criterion.benchmark_group(kernel.name);
        group.sampling_mode(SamplingMode::Flat);
        for case in kernel.cases {
            // An input is made only if the filter lets its case through.
            let workload = LazyCell::new(|| (case.build)().expect("the input can be made"));
            group.bench_function(case.name, |bencher| {
                let workload = &*workload;
                bencher.iter(|| workload.run().expect("the kernel takes its input"));
            });
        }
        group.finish();
    }
    criterion.final_summary();
    Ok(())
}
