//! Random streams that depend on a seed and an identity, and on nothing else.

/// The generator behind every random choice in adstat.
pub type Stream = rand_pcg::Pcg64Mcg;

/// The stream of one replicate, channel or subject.
pub fn stream(seed: u64, identity: u64) -> Stream {
    let high = derive(seed, identity);
    Stream::new(u128::from(high) << 64 | u128::from(mix(high ^ seed)))
}

/// The seed of a part that has streams of its own, such as a subject with many replicates.
pub fn derive(seed: u64, identity: u64) -> u64 {
    mix(mix(seed) ^ identity)
}

/// An identity for something that has a name, the same on every platform and in every release.
pub fn identity(name: &str) -> u64 {
    name.bytes().fold(0, |state, byte| mix(state ^ u64::from(byte)))
}

/// The output function of `SplitMix64`: a bijection that sends near inputs far apart.
fn mix(x: u64) -> u64 {
    let x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}
