"""The tags and message types that the gateway uses, under the standard's names."""

from enum import IntEnum, StrEnum


class Type(StrEnum):
    Heartbeat = "0"
    TestRequest = "1"
    ResendRequest = "2"
    Reject = "3"
    SequenceReset = "4"
    Logout = "5"
    ExecutionReport = "8"
    OrderCancelReject = "9"
    Logon = "A"
    NewOrderSingle = "D"
    OrderCancelRequest = "F"
    OrderCancelReplaceRequest = "G"
    OrderStatusRequest = "H"
    QuoteRequest = "R"
    BusinessMessageReject = "j"
    OrderMassCancelRequest = "q"
    OrderMassCancelReport = "r"
    OrderMassStatusRequest = "AF"
    QuoteRequestReject = "AG"


class ExecType(StrEnum):
    New = "0"
    Canceled = "4"
    Replaced = "5"
    Rejected = "8"
    Expired = "C"
    Restated = "D"
    Trade = "F"
    TradeCorrect = "G"
    TradeCancel = "H"
    OrderStatus = "I"


class OrdStatus(StrEnum):
    New = "0"
    PartiallyFilled = "1"
    Filled = "2"
    Canceled = "4"
    Rejected = "8"
    Expired = "C"


class Tag(IntEnum):
    Account = 1
    AvgPx = 6
    BeginSeqNo = 7
    BeginString = 8
    BodyLength = 9
    CheckSum = 10
    ClOrdID = 11
    CumQty = 14
    ExecID = 17
    ExecInst = 18
    ExecRefID = 19
    LastPx = 31
    LastQty = 32
    MsgSeqNum = 34
    MsgType = 35
    NewSeqNo = 36
    OrderID = 37
    OrderQty = 38
    OrdStatus = 39
    OrdType = 40
    OrigClOrdID = 41
    PossDupFlag = 43
    Price = 44
    RefSeqNum = 45
    SenderCompID = 49
    SendingTime = 52
    Side = 54
    Symbol = 55
    TargetCompID = 56
    Text = 58
    TimeInForce = 59
    TransactTime = 60
    TradeDate = 75
    NoAllocs = 78
    RawData = 96
    PossResend = 97
    EncryptMethod = 98
    StopPx = 99
    CxlRejReason = 102
    OrdRejReason = 103
    HeartBtInt = 108
    MinQty = 110
    MaxFloor = 111
    OnBehalfOfCompID = 115
    OnBehalfOfSubID = 116
    OrigSendingTime = 122
    ExpireTime = 126
    DeliverToCompID = 128
    DeliverToSubID = 129
    QuoteReqID = 131
    ResetSeqNumFlag = 141
    OnBehalfOfLocationID = 144
    DeliverToLocationID = 145
    NoRelatedSym = 146
    ExecType = 150
    LeavesQty = 151
    SecurityType = 167
    EffectiveTime = 168
    SecondaryOrderID = 198
    MaturityMonthYear = 200
    PutOrCall = 201
    StrikePrice = 202
    MaxShow = 210
    PegOffsetValue = 211
    RefTagID = 371
    RefMsgType = 372
    SessionRejectReason = 373
    ExecRestatementReason = 378
    BusinessRejectRefID = 379
    BusinessRejectReason = 380
    DiscretionInst = 388
    ExpireDate = 432
    CxlRejResponseTo = 434
    MultiLegReportingType = 442
    PartyIDSource = 447
    PartyID = 448
    PartyRole = 452
    NoPartyIDs = 453
    CFICode = 461
    SecondaryExecID = 527
    MassCancelRequestType = 530
    MassCancelResponse = 531
    MassCancelRejectReason = 532
    TotalAffectedOrders = 533
    MaturityDate = 541
    Username = 553
    Password = 554
    NoLegs = 555
    MassStatusReqID = 584
    MassStatusReqType = 585
    LegSymbol = 600
    LegSide = 624
    LegLastPx = 637
    LegRefID = 654
    QuoteRequestRejectReason = 658
    OrdStatusReqID = 790
    CopyMsgIndicator = 797
    LastLiquidityInd = 851
    TotNumReports = 911
    LastRptRequested = 912
    NewPassword = 925
    CancelOnDisconnect = 8013  # Not in the standard.
