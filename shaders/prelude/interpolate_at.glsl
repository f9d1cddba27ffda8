// An input at an offset from the pixel's centre. What is linear on the screen is the input times 1/w.
genF interpolate_at(genF value, vec2 offset, float one_over_w) {
    genF linear = value * one_over_w;
    return (linear + dFdx(linear) * offset.x + dFdy(linear) * offset.y)
        / (one_over_w + dFdx(one_over_w) * offset.x + dFdy(one_over_w) * offset.y);
}
