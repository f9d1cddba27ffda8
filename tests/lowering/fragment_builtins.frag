#version 330
#extension GL_EXT_demote_to_helper_invocation : require
out float slope;
void main() {
    if (!gl_FrontFacing) demote;
    slope = dFdy(gl_FragCoord.y);
    gl_FragDepth = 0.5;
}
