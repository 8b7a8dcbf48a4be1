from hypothesis import strategies as st


@st.composite
def damaged(draw, content):
    """Cut short, or with a few stretches removed, repeated or overwritten."""
    for _ in range(draw(st.integers(1, 3))):
        begin = draw(st.integers(0, len(content)))
        end = draw(st.sampled_from([begin, begin + 1, begin + 7, len(content)]))
        patch = draw(
            st.sampled_from([b"", content[begin:end] * 2, b"99999999999999999999", b"\n"])
            | st.text('-.,;:"#%*()[]{}<>&|\\ \t0e²', max_size=3).map(str.encode)
            | st.binary(max_size=2)
        )
        content = content[:begin] + patch + content[end:]
    return content
