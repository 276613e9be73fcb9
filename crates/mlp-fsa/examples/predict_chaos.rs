//! Predicts the Hénon map one step ahead, which no linear predictor can do.

use adstat_mlp_fsa::{Error, train};
use ndarray::{Array2, aview1, s};

fn main() -> Result<(), Error> {
    let mut signal = vec![0.1, 0.1];
    for t in 2..2002 {
        signal.push(1.0 - 1.4 * signal[t - 1] * signal[t - 1] + 0.3 * signal[t - 2]);
    }
    let past = Array2::from_shape_fn((2000, 2), |(t, lag)| signal[t + lag]);
    let next = aview1(&signal[2..]);

    let fit = train(past.slice(s![..1000, ..]), next.slice(s![..1000]), 4)?;
    println!("{:?} after {} steps", fit.stop(), fit.iterations());
    println!("linear error:   {:.1e}", fit.linear_mean_squared_error());
    println!("network error:  {:.1e}", fit.mean_squared_error());

    let predicted = fit.network().predict(past.slice(s![1000.., ..]))?;
    let errors = &next.slice(s![1000..]) - &predicted.column(0);
    println!("held-out error: {:.1e}", errors.dot(&errors) / 1000.0);
    Ok(())
}
