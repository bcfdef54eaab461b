//! The keys that identify wrappers.

/// Defines [`Name`] from each variant and its key.
macro_rules! names {
    (mongodb: $($theirs:ident $their_key:literal),*; ours: $($ours:ident $our_key:literal),*;) => {
        /// The key of a wrapper.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(missing_docs, reason = "each variant is named after its key")]
        #[non_exhaustive]
        pub enum Name {
            $($theirs,)*
            $($ours,)*
        }

        impl Name {
            /// Returns the wrapper that has this key.
            #[inline]
            pub fn of(key: &str) -> Option<Self> {
                match key {
                    $($their_key => Some(Self::$theirs),)*
                    $($our_key => Some(Self::$ours),)*
                    _ => None,
                }
            }

            /// Returns the key.
            pub const fn as_str(self) -> &'static str {
                match self {
                    $(Self::$theirs => $their_key,)*
                    $(Self::$ours => $our_key,)*
                }
            }

            /// Returns true if Extended JSON reserves the key, so that any object with it must be
            /// this wrapper. The other wrappers are recognized only by their exact shape.
            pub const fn is_reserved(self) -> bool {
                matches!(self, $(Self::$theirs)|*)
            }
        }
    };
}

names! {
    mongodb:
        NumberInt "$numberInt",
        NumberLong "$numberLong",
        NumberDouble "$numberDouble",
        NumberDecimal "$numberDecimal",
        Oid "$oid",
        Date "$date",
        Binary "$binary",
        Uuid "$uuid",
        RegularExpression "$regularExpression",
        Timestamp "$timestamp",
        DbPointer "$dbPointer",
        Symbol "$symbol",
        Undefined "$undefined",
        MinKey "$minKey",
        MaxKey "$maxKey",
        Code "$code",
        Scope "$scope";
    ours:
        NumberByte "$numberByte",
        NumberShort "$numberShort",
        NumberFloat "$numberFloat",
        BigInteger "$bigInteger",
        BigDecimal "$bigDecimal",
        Instant "$instant",
        LocalDate "$localDate",
        LocalTime "$localTime",
        LocalDateTime "$localDateTime",
        ZonedDateTime "$zonedDateTime",
        Char "$char",
        Reference "$reference",
        Typed "$typed",
        Map "$map";
}
