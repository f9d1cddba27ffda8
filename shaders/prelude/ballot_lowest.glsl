uint ballot_lowest(uvec4 ballot) {
    int word = ballot.x != 0u ? 0 : ballot.y != 0u ? 1 : ballot.z != 0u ? 2 : 3;
    return uint(32 * word + int(findLSB(ballot[word])));
}
