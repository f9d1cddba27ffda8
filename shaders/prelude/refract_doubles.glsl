// naga's refract takes no double for eta.
genF refract_doubles(genF incident, genF normal, real eta) {
    real cosine = dot(normal, incident);
    real k = real(1.0) - eta * eta * (real(1.0) - cosine * cosine);
    return k < real(0.0) ? genF(0.0) : eta * incident - (eta * cosine + sqrt(k)) * normal;
}
