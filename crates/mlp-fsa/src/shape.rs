use crate::error::{Error, check_finite, check_option};

/// The sizes of the three layers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shape {
    pub inputs: usize,
    pub hidden: usize,
    pub outputs: usize,
}

/// The four runs of a parameter vector, in their order. The weights go unit by unit.
pub(crate) struct Parts<T> {
    pub hidden_biases: T,
    pub hidden_weights: T,
    pub output_biases: T,
    pub output_weights: T,
}

impl Shape {
    pub(crate) fn new(inputs: usize, hidden: usize, outputs: usize) -> Result<Self, Error> {
        for (name, size) in [("inputs", inputs), ("hidden", hidden), ("outputs", outputs)] {
            check_option(size > 0, name, 0.0, "at least 1")?;
        }
        let count = (inputs as f64 + 1.0) * hidden as f64 + (hidden as f64 + 1.0) * outputs as f64;
        check_option(count < 1e9, "the number of parameters", count, "below a billion")?;
        Ok(Self { inputs, hidden, outputs })
    }

    pub(crate) fn parameter_count(self) -> usize {
        (self.inputs + 1) * self.hidden + (self.hidden + 1) * self.outputs
    }

    pub(crate) fn check(self, parameters: &[f64]) -> Result<(), Error> {
        let (length, expected) = (parameters.len(), self.parameter_count());
        if length != expected {
            return Err(Error::ParameterMismatch { length, expected });
        }
        check_finite(parameters)
    }

    /// The index at which each run starts.
    pub(crate) fn starts(self) -> Parts<usize> {
        let output_biases = (self.inputs + 1) * self.hidden;
        Parts {
            hidden_biases: 0,
            hidden_weights: self.hidden,
            output_biases,
            output_weights: output_biases + self.outputs,
        }
    }

    pub(crate) fn is_bias(self, index: usize) -> bool {
        let starts = self.starts();
        index < self.hidden || (starts.output_biases..starts.output_weights).contains(&index)
    }

    pub(crate) fn split<T>(self, parameters: &[T]) -> Parts<&[T]> {
        let (hidden, output) = parameters.split_at(self.starts().output_biases);
        let (hidden_biases, hidden_weights) = hidden.split_at(self.hidden);
        let (output_biases, output_weights) = output.split_at(self.outputs);
        Parts { hidden_biases, hidden_weights, output_biases, output_weights }
    }
}

/// No sum inside a network exceeds this times the larger of 1 and its largest input.
pub(crate) fn gain(parameters: &[f64]) -> f64 {
    parameters.iter().map(|p| p.abs()).sum()
}
