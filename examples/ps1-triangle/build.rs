fn main() {
    println!("cargo::rustc-link-arg=-Tps1.ld");
    println!("cargo::rerun-if-changed=ps1.ld");
}
